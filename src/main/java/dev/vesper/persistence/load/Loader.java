package dev.vesper.persistence.load;

import dev.vesper.bus.Bus;
import dev.vesper.bytes.Entropy;
import dev.vesper.command.CommandException;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.command.ModuleStates;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.engine.Engine;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.memory.DataAccount;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.load.Delivery.Progress;
import dev.vesper.rdb.RdbRecord;
import dev.vesper.rdb.ValueFormats;
import io.vertx.core.DeploymentOptions;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import io.vertx.core.ThreadingModel;
import io.vertx.core.Vertx;
import io.vertx.core.eventbus.MessageConsumer;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Queue;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** One load, on the storage side: applies what the loader verticle sends, and asks for more. */
public final class Loader {
  private static final Logger LOG = LoggerFactory.getLogger(Loader.class);
  private static final int CREDITS = 4;
  private static final long PAUSE_EVERY_MILLIS = 100;
  private static final long LOG_EVERY_MILLIS = 2000;

  private final Config config;
  private final Loop loop;
  private final ServerClock time;
  private final Keyspace keyspace;
  private final DataAccount data;
  private final ValueFormats formats;
  private final RecordInserter inserter;
  private final Vertx vertx;
  private final Bus bus;
  private final String address;
  private final String creditAddress;
  private final Replay replay;
  private final LoadMemory memory;
  private final Deque<Delivery> deliveries = new ArrayDeque<>();

  /** Read and not yet applied, wherever they are: the bus drops a message without a word. */
  private final Queue<Delivery.Records> unapplied = new ConcurrentLinkedQueue<>();

  private final Promise<Source> done = Promise.promise();
  private final long startedAt;

  private Progress progress = new Progress(0, 0);
  private long loggedAt;
  private long pausedAt;
  private boolean keepsExpired;

  Loader(
      Config config,
      Loop loop,
      ServerClock time,
      Keyspace keyspace,
      Ledger ledger,
      DataAccount data,
      ValueFormats formats,
      FunctionLibraries libraries,
      ModuleStates modules,
      Vertx vertx,
      Bus bus,
      Replay.Factory replays) {
    this.config = config;
    this.loop = loop;
    this.time = time;
    this.keyspace = keyspace;
    this.data = data;
    this.formats = formats;
    this.inserter = new RecordInserter(keyspace, libraries, modules);
    this.vertx = vertx;
    this.bus = bus;
    this.address = bus.address("load." + Entropy.hex(16));
    this.creditAddress = address + ".credit";
    this.replay = replays.create(this::applyWaiting, this::failSoon);
    this.memory = new LoadMemory(ledger);
    this.startedAt = now();
    this.loggedAt = startedAt;
  }

  /** Makes a loader for each load. */
  public static Supplier<Loader> factory(
      Engine engine, FunctionLibraries libraries, Vertx vertx, Bus bus) {
    Replay.Factory replays =
        (onIdle, onFailure) ->
            new Replay(
                engine.loop(),
                engine.commands(),
                engine.keyspace(),
                engine.clients(),
                engine.blocked(),
                engine.scheduler(),
                onIdle,
                onFailure);
    return () ->
        new Loader(
            engine.config(),
            engine.loop(),
            engine.time(),
            engine.keyspace(),
            engine.ledger(),
            engine.data(),
            engine.formats(),
            libraries,
            engine.shard().modules(),
            vertx,
            bus,
            replays);
  }

  /** Loads into a keyspace that is empty. Fails with a {@link StartupException}. */
  public Future<Source> start(Supplier<LoadPlan> planner, Disk disk) {
    RdbLoaderVerticle verticle =
        new RdbLoaderVerticle(config, formats, disk, memory, planner, creditAddress, this::send);
    MessageConsumer<Delivery> consumer =
        vertx
            .eventBus()
            .localConsumer(
                address,
                message -> {
                  deliveries.add(message.body());
                  applyWaiting();
                });

    data.update();
    return vertx
        .deployVerticle(verticle, new DeploymentOptions().setThreadingModel(ThreadingModel.WORKER))
        .compose(
            id -> {
              for (int i = 0; i < CREDITS; i++) {
                grantCredit();
              }
              return done.future().eventually(() -> vertx.undeploy(id));
            })
        .andThen(
            result -> {
              consumer.unregister();
              releaseUnapplied();
              memory.close();
              keyspace.endWrite();

              keepsExpired = false;
            });
  }

  /** Whether commands may follow that must find the keys which they found at the time. */
  public boolean keepsExpiredKeys() {
    return keepsExpired;
  }

  /** Gives up, if the load is still under way. */
  public void cancel() {
    done.tryFail(new StartupException("The server was stopped while it was loading."));
  }

  /** For a failure inside a command, which has to finish first. */
  private void failSoon(StartupException cause) {
    loop.submit(() -> done.tryFail(cause));
  }

  static String cannotLoad(Object file, Throwable cause) {
    String reason =
        cause instanceof OutOfMemoryError || cause instanceof OverBudgetException
            ? "the data does not fit in the JVM's heap"
            : Disk.describe(cause);
    return "Cannot load " + file + ": " + reason + ". The file was not changed.";
  }

  /** On the loader's thread. */
  private void send(Delivery delivery) {
    if (delivery instanceof Delivery.Records part) {
      unapplied.add(part);
    }
    sendUnlessDone(address, delivery);
    if (done.future().isComplete()) {
      releaseUnapplied();
    }
  }

  /** After the end, on either side's thread. */
  private void releaseUnapplied() {
    for (Delivery.Records part = unapplied.poll(); part != null; part = unapplied.poll()) {
      part.records().forEach(RdbRecord::release);
    }
  }

  private void grantCredit() {
    sendUnlessDone(creditAddress, true);
  }

  /** On either side's thread. After the end the receiver is leaving, and Vert.x would warn. */
  private void sendUnlessDone(String receiver, Object message) {
    if (!done.future().isComplete()) {
      vertx.eventBus().send(receiver, message, bus.byReference());
    }
  }

  private void applyWaiting() {
    while (!deliveries.isEmpty() && replay.isIdle() && !done.future().isComplete()) {
      Delivery delivery = deliveries.remove();
      try {
        apply(delivery);
      } catch (StartupException e) {
        done.tryFail(e);
      } catch (RuntimeException | Error e) {
        done.tryFail(new StartupException(cannotLoad("the data", e), e));
      }
    }
  }

  private void apply(Delivery delivery) {
    if (delivery instanceof Delivery.Records part) {
      keepsExpired = part.keepsExpired();
      unapplied.remove();

      try {
        inserter.insert(part.records(), keepsExpired ? Database.View.REPLAY : Database.View.NORMAL);
      } catch (CommandException | StartupException | OutOfMemoryError e) {
        keyspace.databases().forEach(Database::flush);
        throw new StartupException(
            cannotLoad(part.file() + " before offset " + part.offset(), e), e);
      }
      data.update();
      memory.applied();
      report(part.progress());
    } else if (delivery instanceof Delivery.Commands part) {
      keepsExpired = true;
      memory.applied();
      replay.run(part);
      report(part.progress());
    } else if (delivery instanceof Delivery.Failed failed) {
      throw new StartupException(failed.message());
    } else if (delivery instanceof Delivery.Done end) {
      replay.finish();
      if (end.source() != Source.NOTHING) {
        long size = keyspace.size();
        LOG.info(
            "Loaded {} keys from the {} in {} ms.",
            size,
            end.source().isLog() ? "append-only file" : "snapshot",
            now() - startedAt);
      }
      done.complete(end.source());
    }
  }

  /** An unbroken chain of deliveries would keep the loop from its sockets and from keepalives. */
  private void returnCredit() {
    if (time.stopwatch().millis() - pausedAt < PAUSE_EVERY_MILLIS) {
      grantCredit();
      return;
    }
    loop.later(
        () -> {
          pausedAt = time.stopwatch().millis();
          grantCredit();
        });
  }

  private void report(Progress reached) {
    returnCredit();
    progress = reached;
    if (now() - loggedAt >= LOG_EVERY_MILLIS) {
      loggedAt = now();
      LOG.info("Loading: {}% of {} MB.", (int) percent(), reached.total() / 1_000_000);
    }
  }

  private double percent() {
    return 100.0 * progress.done() / Math.max(1, progress.total());
  }

  private long now() {
    return time.millis();
  }

  public void describe(Info.Fields fields) {
    boolean loading = !done.future().isComplete();
    if (loading) {
      double left = (progress.total() - progress.done()) / (double) Math.max(1, progress.done());
      fields
          .add("loading_start_time", startedAt / 1000)
          .add("loading_total_bytes", progress.total())
          .add("loading_loaded_bytes", progress.done())
          .add("loading_loaded_perc", new Info.Decimal(percent(), 2))
          .add(
              "loading_eta_seconds",
              progress.done() == 0 ? 1 : (long) ((now() - startedAt) * left / 1000));
    }
    inserter.describe(fields);
  }
}
