package dev.vesper.cluster.link;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowable;

import io.vertx.core.Promise;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.DeliveryOptions;
import io.vertx.core.eventbus.impl.EventBusImpl;
import io.vertx.core.eventbus.impl.SendContext;
import io.vertx.core.internal.ContextInternal;
import java.lang.reflect.Constructor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Test;

class MeshTest {
  private final Vertx vertx = Vertx.vertx();

  @AfterEach
  void close() {
    vertx.close().await();
  }

  /** Once Vert.x no longer throws here, the check can go. */
  @Test
  void throwOfTheBusAfterAFailedWriteIsRecognized()
      throws ReflectiveOperationException, TimeoutException {
    ContextInternal context = (ContextInternal) vertx.getOrCreateContext();
    Promise<Throwable> reported = Promise.promise();
    context.exceptionHandler(reported::tryComplete);
    Constructor<?> constructor = SendContext.class.getDeclaredConstructors()[0];
    constructor.setAccessible(true);
    Object message =
        ((EventBusImpl) vertx.eventBus()).createMessage(true, true, "a", null, "", null);
    SendContext<?> send =
        (SendContext<?>) constructor.newInstance(context, message, new DeliveryOptions(), null);

    Promise<Void> write = context.promise();
    write.future().onComplete(send);
    write.fail("Broken pipe");

    assertThat(Mesh.isEchoOfAFailedWrite(reported.future().await(10, TimeUnit.SECONDS))).isTrue();
  }

  @Test
  void promiseThatOurCodeFailsTwiceIsStillABug() {
    Promise<Void> promise = Promise.promise();
    promise.fail("once");
    assertThat(Mesh.isEchoOfAFailedWrite(catchThrowable(() -> promise.fail("twice")))).isFalse();
  }
}
