package dev.vesper.engine;

import dev.vesper.command.CommandTable;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.command.NestedCalls;
import dev.vesper.config.Config;
import dev.vesper.engine.check.Authorizer;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.check.Interceptors;
import dev.vesper.engine.client.ClientLine;
import dev.vesper.engine.client.ClientReaper;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.memory.DataAccount;
import dev.vesper.engine.memory.MemoryGuard;
import dev.vesper.engine.memory.Pressure;
import dev.vesper.engine.memory.Reservations;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.write.Effects;
import dev.vesper.engine.write.Shard;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.OffHeap;
import dev.vesper.memory.Use;
import dev.vesper.pubsub.PubSub;
import dev.vesper.rdb.ValueFormats;
import dev.vesper.session.Sessions;
import java.time.InstantSource;
import java.util.Objects;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Builds one server's engine, each part from those before it. All of it belongs to the storage
 * thread.
 *
 * <p>Only code that wires reads it, and hands each class the parts that it uses. No class keeps it.
 */
public record Engine(
    Config config,
    Loop loop,
    ServerClock time,
    CommandTable commands,
    Info info,
    Statistics statistics,
    CommandTimer timer,
    CallListeners listeners,
    PubSub pubSub,
    Shard shard,
    Clients clients,
    ClientLine clientLine,
    Ledger ledger,
    DataAccount data,
    MemoryGuard memory,
    Pressure pressure,
    Gates gates,
    Authorizer authorizer,
    Interceptors interceptors,
    CommandCheck check,
    Pause pause,
    Hold hold,
    Recovery recovery,
    Dispatcher dispatcher,
    NestedCalls nested,
    BlockedCommands blocked,
    Scheduler scheduler,
    InternalClient internalClient,
    Tidying tidying,
    Housekeeping housekeeping) {

  /** The few parts that an earlier part calls back. */
  private static final class Later<T> implements Supplier<T> {
    private @Nullable T part;

    T set(T made) {
      part = made;
      return made;
    }

    @Override
    public T get() {
      return Objects.requireNonNull(part);
    }
  }

  public static Engine create(
      Config config, DataTypes types, InstantSource clock, Loop loop, Budget budget) {
    Later<Pressure> laterPressure = new Later<>();
    Later<Recovery> laterRecovery = new Later<>();
    Later<Scheduler> laterScheduler = new Later<>();
    Runnable turn = () -> laterScheduler.get().turn();

    // The state.
    CommandTable commands = new CommandTable();
    Statistics statistics = new Statistics();
    PubSub pubSub = new PubSub();
    Ledger ledger =
        new Ledger(budget, (account, bytes) -> laterPressure.get().makeRoom(account, bytes));
    Effects effects =
        new Effects(
            ledger.open(Use.COMMAND),
            cause -> laterRecovery.get().halt("on the way to the log or a replica", cause));
    Shard shard = new Shard(config, types, pubSub, effects);
    Keyspace keyspace = shard.keyspace();
    ServerClock time = new ServerClock(clock, keyspace);
    Sessions sessions = new Sessions(ledger, shard.writes()::hasChangedNothing);
    Clients clients = new Clients(sessions, shard, pubSub);
    ClientLine clientLine = new ClientLine(pubSub, shard);

    // What may run, and when.
    Gates gates = new Gates();
    Authorizer authorizer =
        new Authorizer(config, sessions.users(), clientLine, keyspace, statistics);
    Interceptors interceptors = new Interceptors();
    CommandCheck check = new CommandCheck(config, commands, authorizer, interceptors, gates);
    Turns turns = new Turns(sessions, loop, turn);
    Pause pause = new Pause(commands, turns);
    keyspace.keepKeysWhile(pause::isActive);
    Hold hold = new Hold(gates, turns);
    Recovery recovery = laterRecovery.set(new Recovery(shard, clients, hold));

    // Memory.
    DataAccount data = new DataAccount(keyspace, ledger);
    Pressure pressure =
        laterPressure.set(new Pressure(ledger, data, clients, keyspace, statistics));
    MemoryGuard memory = new MemoryGuard(config, shard, data, pressure, gates);
    Reservations reservations = new Reservations(commands, shard, ledger, data, pressure);

    // A command's way, from the inside out.
    CommandTimer timer = new CommandTimer(time);
    CallListeners listeners = new CallListeners();
    CommandExecutor executor =
        new CommandExecutor(
            shard, reservations, recovery, statistics, timer, listeners, budget.largestReply());
    CommandCall.Scope scope =
        new CommandCall.Scope(config, shard, reservations, hold, loop, executor::resume);
    Dispatcher dispatcher = new Dispatcher(commands, check, executor, scope, clients, statistics);
    NestedCalls nested = new NestedDispatcher(commands, check, executor, reservations, statistics);
    BlockedCommands blocked =
        new BlockedCommands(commands, shard, sessions, dispatcher, statistics, turns);
    CommandCycle cycle =
        new CommandCycle(shard, time, memory, dispatcher, blocked, listeners, hold, turns);
    SessionRunner runner =
        new SessionRunner(
            commands, keyspace, time, clients, statistics, interceptors, pause, hold, turns, cycle);
    Deadlines deadlines = new Deadlines(keyspace, blocked, pause, loop, turn);
    Scheduler scheduler =
        laterScheduler.set(
            new Scheduler(
                sessions, turns, hold, deadlines, runner, cycle, pressure, recovery, time, loop));

    // The background.
    Tidying tidying = new Tidying(shard, memory, scheduler, time, loop);
    Housekeeping housekeeping =
        new Housekeeping(config, loop, time, scheduler, pressure, recovery, tidying);
    ClientReaper reaper = new ClientReaper(config, clients, statistics, pause::isActive);
    housekeeping.add(() -> statistics.sample(time.now()));
    housekeeping.add(() -> reaper.reap(time.now()));
    housekeeping.add(
        () -> {
          // Whoever wakes may write.
          if (!pause.isActive()) {
            blocked.tick();
          }
        });
    housekeeping.add(memory::review);
    housekeeping.add(OffHeap.JVM::trimIfStale);

    return new Engine(
        config,
        loop,
        time,
        commands,
        new Info(),
        statistics,
        timer,
        listeners,
        pubSub,
        shard,
        clients,
        clientLine,
        ledger,
        data,
        memory,
        pressure,
        gates,
        authorizer,
        interceptors,
        check,
        pause,
        hold,
        recovery,
        dispatcher,
        nested,
        blocked,
        scheduler,
        new InternalClient(sessions, scheduler, loop),
        tidying,
        housekeeping);
  }

  public Keyspace keyspace() {
    return shard.keyspace();
  }

  public ValueFormats formats() {
    return shard.types().formats();
  }

  public Effects effects() {
    return shard.effects();
  }

  public Sessions sessions() {
    return clients.sessions();
  }
}
