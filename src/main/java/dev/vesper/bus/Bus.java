package dev.vesper.bus;

import dev.vesper.bytes.Entropy;
import io.vertx.core.Context;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.EventBus;
import io.vertx.core.eventbus.MessageCodec;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;

/**
 * One server's corner of the event bus. Its addresses are its own, so servers can share a Vertx.
 *
 * <p>Everything goes by {@code send}: a {@code request} costs a registration and a timer, and would
 * time out under a blocking command.
 */
public final class Bus {
  private final EventBus eventBus;
  private final String prefix = "vesper." + Entropy.hex(16) + ".";
  private final String storage = address("storage");
  private final DeliveryOptions options;
  private volatile boolean closed;

  public Bus(Vertx vertx) {
    eventBus = vertx.eventBus();
    options = register(new ReferenceCodec());
  }

  /** The options that send with this codec, which stays registered for all servers to share. */
  public DeliveryOptions register(MessageCodec<?, ?> codec) {
    synchronized (eventBus) {
      try {
        eventBus.registerCodec(codec);
      } catch (IllegalStateException alreadyRegistered) {
        // There is no way to ask first.
      }
    }
    return new DeliveryOptions().setCodecName(codec.name()).setLocalOnly(true);
  }

  /** The options that pass any object by reference, within this JVM. */
  public DeliveryOptions byReference() {
    return options;
  }

  public String address(String role) {
    return prefix + role;
  }

  public String storageAddress() {
    return storage;
  }

  /**
   * A way to an address for code on this context. What it is given in one turn of the event loop
   * goes as one message, since a message costs more than a short command.
   */
  public Consumer<BusMessage> sender(String address, Context context) {
    return new Consumer<>() {
      private List<BusMessage> waiting = new ArrayList<>();

      @Override
      public void accept(BusMessage message) {
        if (waiting.isEmpty()) {
          context.runOnContext(turn -> send());
        }
        waiting.add(message);
      }

      private void send() {
        List<BusMessage> messages = waiting;
        waiting = new ArrayList<>();
        if (closed) {
          messages.forEach(BusMessage::drop);
        } else {
          eventBus.send(address, messages, options);
        }
      }
    };
  }

  /** Drops later messages, since Vert.x warns of each that arrives after its receiver has left. */
  public void close() {
    closed = true;
  }

  /** Delivers on the caller's context, until its verticle is undeployed. */
  public Future<Void> listen(String address, Consumer<List<BusMessage>> receiver) {
    return eventBus
        .<List<BusMessage>>localConsumer(address, message -> receiver.accept(message.body()))
        .completion();
  }
}
