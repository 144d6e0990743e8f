package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.ManualClock;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Loop;
import dev.vesper.engine.Engine;
import dev.vesper.memory.Budget;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.storage.Core;
import dev.vesper.storage.Extensions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.PriorityQueue;
import java.util.Queue;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * The command engine on the test's own thread, with no sockets, and a clock that the test moves.
 */
public final class TestEngine {
  /** Where tests' manual clocks begin. */
  public static final Instant START = Instant.ofEpochMilli(1_800_000_000_000L);

  private record Task(long due, long order, Runnable action) {}

  private final ManualClock clock = new ManualClock(START);
  private final Queue<Task> tasks =
      new PriorityQueue<>(Comparator.comparingLong(Task::due).thenComparingLong(Task::order));
  private final List<String> effects = new ArrayList<>();
  private final Core core;
  private final Engine engine;
  private long planned;

  public TestEngine() {
    this(Map.of());
  }

  public TestEngine(Map<String, String> settings) {
    this(settings, new Budget(Runtime.getRuntime().maxMemory()));
  }

  public TestEngine(Map<String, String> settings, Budget budget) {
    this(settings, budget, Extensions.builtIn());
  }

  public TestEngine(Map<String, String> settings, Budget budget, Extensions extensions) {
    Map<String, String> all = new HashMap<>(settings);
    all.putIfAbsent("enable-debug-command", "yes");
    core = Core.create(Configs.of(extensions, all), extensions, clock, new ManualLoop(), budget, 0);
    engine = core.engine();
    core.access().start();
    engine.housekeeping().start();
    engine
        .effects()
        .addSink(
            (database, command) ->
                effects.add(
                    Stream.of(command).map(Bytes::toString).collect(Collectors.joining(" "))));
  }

  public Engine parts() {
    return engine;
  }

  public Core core() {
    return core;
  }

  public LocalClient connect() {
    return new LocalClient();
  }

  public long now() {
    return clock.millis();
  }

  /** Moves the clock, and runs the timers that are then due. */
  public void advance(long millis) {
    clock.advance(Duration.ofMillis(millis));
    runDueTasks();
  }

  /** Moves the clock, but lets nothing happen in the background. */
  public void jump(long millis) {
    clock.advance(Duration.ofMillis(millis));
  }

  /** The effects since the last call, each as its words with spaces between them. */
  public List<String> takeEffects() {
    List<String> taken = List.copyOf(effects);
    effects.clear();
    return taken;
  }

  /** Runs the next task that is due, and tells whether there was one. */
  public boolean step() {
    if (tasks.isEmpty() || tasks.element().due() > now()) {
      return false;
    }
    tasks.remove().action().run();
    return true;
  }

  private void runDueTasks() {
    for (long last = planned; !tasks.isEmpty() && tasks.element().order() < last && step(); ) {
      // What these tasks plan is left for the next call, as a script may never stop planning.
    }
  }

  private final class ManualLoop implements Loop {
    @Override
    public void submit(Runnable task) {
      after(0, task);
    }

    @Override
    public void later(Runnable task) {
      after(0, task);
    }

    @Override
    public void after(long millis, Runnable task) {
      tasks.add(new Task(now() + millis, planned++, task));
    }
  }

  /** A session without a connection. */
  public final class LocalClient extends Client implements Peer {
    private final Session session = engine.sessions().connect(this, now());
    private final Deque<Reply> replies = new ArrayDeque<>();

    @Override
    public void send(List<Bytes> words) {
      sendTogether(List.of(words));
    }

    /** As a pipeline that comes in one read. */
    public void sendTogether(List<List<Bytes>> commands) {
      session.input().add(commands.stream().map(words -> words.toArray(new Bytes[0])).toList(), 0);
      engine.scheduler().wake(session);
      while (engine.sessions().hasAnyToRun()) {
        engine.scheduler().turn();
      }
    }

    @Override
    public void flush(Session flushed) {
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      session.reply().drain().forEach(chunk -> bytes.writeBytes(chunk.toArray()));
      for (ByteArrayInputStream in = new ByteArrayInputStream(bytes.toByteArray());
          in.available() > 0; ) {
        replies.add(Reply.read(in));
      }
    }

    public boolean hasReply() {
      return !replies.isEmpty();
    }

    public boolean isClosedByServer() {
      return session.isEnded();
    }

    @Override
    public Reply next() {
      while (!hasReply()) {
        assertThat(step()).as("a reply is due").isTrue();
      }
      return replies.remove();
    }

    @Override
    public void close() {
      session.orphan();
      engine.scheduler().wake(session);
    }
  }
}
