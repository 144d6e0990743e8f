package dev.vesper.junit;

import dev.vesper.ManualClock;
import dev.vesper.Vesper;
import dev.vesper.embedded.Controlled;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import org.junit.jupiter.api.extension.AfterAllCallback;
import org.junit.jupiter.api.extension.AfterEachCallback;
import org.junit.jupiter.api.extension.BeforeAllCallback;
import org.junit.jupiter.api.extension.BeforeEachCallback;
import org.junit.jupiter.api.extension.ExtensionContext;
import org.junit.jupiter.api.extension.ParameterContext;
import org.junit.jupiter.api.extension.ParameterResolutionException;
import org.junit.jupiter.api.extension.ParameterResolver;

/**
 * Gives tests a server, as parameters of the types {@link Vesper}, {@link Faults} and {@link
 * ManualClock}.
 *
 * <p>Use {@code @ExtendWith(VesperExtension.class)}, or a {@code @RegisterExtension} field for
 * other settings. On a class or in a static field it starts one server for the class and its nested
 * classes, and puts it back before each test to how the first test found it. On a method or in an
 * instance field it starts one for each test.
 *
 * <p>Unless the builder has a clock, the server runs on real time, which stands still for the test
 * or class that takes a {@link ManualClock}.
 */
public final class VesperExtension
    implements BeforeAllCallback,
        AfterAllCallback,
        BeforeEachCallback,
        AfterEachCallback,
        ParameterResolver {
  /** Tests that share a server take turns, since a reset would spoil another's run. */
  private record Lease(Vesper server, ExtensionContext owner, Semaphore turn) {}

  private final ExtensionContext.Namespace namespace = ExtensionContext.Namespace.create(this);
  private final Vesper.Builder builder;
  private final boolean perTest;
  private final Set<Vesper> running = ConcurrentHashMap.newKeySet();
  private final Map<Thread, Vesper> byThread = new ConcurrentHashMap<>();

  /** For {@code @ExtendWith}: a server with the default settings. */
  public VesperExtension() {
    this(Vesper.builder(), false);
  }

  private VesperExtension(Vesper.Builder builder, boolean perTest) {
    this.builder = Objects.requireNonNull(builder);
    this.perTest = perTest;
  }

  /**
   * One server for the class, reset between its tests.
   *
   * @param builder describes the server
   * @return the extension, for a static field
   */
  public static VesperExtension perClass(Vesper.Builder builder) {
    return new VesperExtension(builder, false);
  }

  /**
   * A new server for each test.
   *
   * @param builder describes the server
   * @return the extension, for any field
   */
  public static VesperExtension perTest(Vesper.Builder builder) {
    return new VesperExtension(builder, true);
  }

  /**
   * The server, for code that cannot take it as a parameter.
   *
   * @return that of the running class or test
   * @throws IllegalStateException if there is none, or it is not clear which
   */
  public Vesper server() {
    List<Vesper> all = List.copyOf(running);
    Vesper own = all.size() == 1 ? all.get(0) : byThread.get(Thread.currentThread());
    if (own == null) {
      throw new IllegalStateException(
          all.isEmpty()
              ? "No server is running. Is the extension in a @RegisterExtension field, and is that static if a whole class needs it?"
              : "Several tests have a server each. Take it as a parameter.");
    }
    return own;
  }

  @Override
  public void beforeAll(ExtensionContext context) {
    if (!perTest) {
      lease(context);
    }
  }

  @Override
  public void beforeEach(ExtensionContext context) throws InterruptedException {
    Lease lease = lease(context);
    byThread.put(Thread.currentThread(), lease.server());
    if (!lease.owner().equals(context)) {
      lease.turn().acquire();
      context.getStore(namespace).put(Semaphore.class, lease.turn());
      ((Controlled) lease.server()).controls().reset();
      lease.server().clearReceivedCommands();
    }
  }

  @Override
  public void afterEach(ExtensionContext context) {
    byThread.remove(Thread.currentThread());
    resumeClock(context);
    Semaphore turn = context.getStore(namespace).remove(Semaphore.class, Semaphore.class);
    if (turn == null) {
      end(context);
      return;
    }
    try {
      ((Controlled) lease(context).server()).controls().clearFaults();
    } finally {
      turn.release();
    }
  }

  @Override
  public void afterAll(ExtensionContext context) {
    resumeClock(context);
    end(context);
  }

  @Override
  public boolean supportsParameter(ParameterContext parameter, ExtensionContext context) {
    return List.of(Vesper.class, Faults.class, ManualClock.class)
        .contains(parameter.getParameter().getType());
  }

  @Override
  public Object resolveParameter(ParameterContext parameter, ExtensionContext context) {
    if (perTest && context.getTestMethod().isEmpty()) {
      throw new ParameterResolutionException(
          "Each test has its own server, so take it in a test or @BeforeEach method.");
    }
    Vesper server = lease(context).server();
    Class<?> type = parameter.getParameter().getType();
    if (type == Vesper.class) {
      return server;
    } else if (type == Faults.class) {
      return Faults.of(server);
    }
    Controlled controlled = (Controlled) server;
    // A clock that the whole class has taken stands until the class is over.
    if (!controlled.isClockHeld()) {
      context.getStore(namespace).put(ManualClock.class, controlled);
    }
    if (controlled.holdClock() instanceof ManualClock clock) {
      return clock;
    }
    throw new ParameterResolutionException(
        "The extension's builder was given a clock that is not a ManualClock.");
  }

  private void resumeClock(ExtensionContext context) {
    Controlled held = context.getStore(namespace).remove(ManualClock.class, Controlled.class);
    if (held != null) {
      held.resumeClock();
    }
  }

  /** The server of this context or of one around it, or else a new one for this context. */
  private Lease lease(ExtensionContext context) {
    Lease lease = context.getStore(namespace).get(Lease.class, Lease.class);
    if (lease == null) {
      lease = new Lease(builder.start(), context, new Semaphore(1));
      context.getStore(namespace).put(Lease.class, lease);
      running.add(lease.server());
      ((Controlled) lease.server()).controls().recordCommands();
    }
    return lease;
  }

  /** Unlike a lookup, a removal does not reach the contexts around this one. */
  private void end(ExtensionContext context) {
    Lease lease = context.getStore(namespace).remove(Lease.class, Lease.class);
    if (lease != null) {
      running.remove(lease.server());
      lease.server().close();
    }
  }
}
