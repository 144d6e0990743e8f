package dev.vesper.engine;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataTypes;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.command.Info;
import dev.vesper.config.Config;
import dev.vesper.config.settings.DataSettings;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.keyspace.Keyspace;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.BlockedClients;
import dev.vesper.session.Session;
import dev.vesper.session.Sessions;
import dev.vesper.session.WatchedKeys;
import dev.vesper.type.EncodingLimits;
import java.time.InstantSource;
import java.util.ArrayList;
import java.util.List;
import java.util.Objects;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The parts of one server that commands work on. All of it belongs to the storage thread. */
public final class Server {
  private final Config config;
  private final DataTypes types;
  private final Loop loop;
  private final CommandTable commands = new CommandTable();
  private final Ledger ledger;
  private final Sessions sessions;
  private final WatchedKeys watches = new WatchedKeys();
  private final BlockedClients blocked = new BlockedClients();
  private final PubSub pubSub = new PubSub();
  private final Recovery recovery = new Recovery(this);
  private final Effects effects;
  private final Statistics statistics = new Statistics();
  private final Info info = new Info();
  private final WritePath writePath = new WritePath(this);
  private final Pause pause = new Pause(this);
  private final List<Consumer<Session>> sessionResets = new ArrayList<>();
  private Consumer<Session> afterSessionEnd = session -> {};
  private final MemoryGuard memory;
  private final Pressure pressure;
  private final Reservations reservations;
  private final Keyspace keyspace;
  private final ServerClock time;
  private final Dispatcher dispatcher;
  private final Scheduler scheduler;
  private final Housekeeping housekeeping;
  private EncodingLimits encodingLimits;
  private @Nullable FunctionLibraries libraries;
  private @Nullable Router router;
  private Supplier<List<Bytes>> loadedScripts = List::of;
  private BooleanSupplier stale = () -> false;
  private Runnable afterFlushAll = () -> {};

  public Server(Config config, DataTypes types, InstantSource clock, Loop loop, Budget budget) {
    this.config = config;
    this.types = types;
    this.loop = loop;
    this.ledger = new Ledger(budget, (account, bytes) -> pressure().makeRoom(account, bytes));
    this.pressure = new Pressure(this);
    this.reservations = new Reservations(this);
    this.sessions = new Sessions(ledger, () -> dispatcher().hasChangedNothing());
    this.effects =
        new Effects(
            ledger.open(Use.COMMAND),
            cause -> recovery.halt("on the way to the log or a replica", cause));
    this.encodingLimits = DataSettings.limits(config);
    this.keyspace = new Keyspace(config, types.valueTypes(), writePath);
    this.time = new ServerClock(clock, keyspace);
    this.dispatcher = new Dispatcher(this);
    this.scheduler = new Scheduler(this);
    this.memory = new MemoryGuard(this);
    this.housekeeping = new Housekeeping(this);
    DataSettings.onChange(config, () -> encodingLimits = DataSettings.limits(config));
  }

  public Config config() {
    return config;
  }

  public DataTypes types() {
    return types;
  }

  public Loop loop() {
    return loop;
  }

  public CommandTable commands() {
    return commands;
  }

  public Sessions sessions() {
    return sessions;
  }

  public WatchedKeys watches() {
    return watches;
  }

  public BlockedClients blocked() {
    return blocked;
  }

  public PubSub pubSub() {
    return pubSub;
  }

  public Effects effects() {
    return effects;
  }

  public Statistics statistics() {
    return statistics;
  }

  public Info info() {
    return info;
  }

  public FunctionLibraries libraries() {
    return Objects.requireNonNull(libraries, "scripting is not registered");
  }

  public void setLibraries(FunctionLibraries registered) {
    libraries = registered;
  }

  public Keyspace keyspace() {
    return keyspace;
  }

  public MemoryGuard memory() {
    return memory;
  }

  public Ledger ledger() {
    return ledger;
  }

  public Pressure pressure() {
    return pressure;
  }

  public Reservations reservations() {
    return reservations;
  }

  public Recovery recovery() {
    return recovery;
  }

  public Pause pause() {
    return pause;
  }

  public void setKeyListener(@Nullable KeyListener listener) {
    writePath.setListener(listener);
  }

  /** Sets who hears of every change, also of those that no client sees. */
  public void setKeyCopier(@Nullable KeyListener listener) {
    writePath.setCopier(listener);
  }

  /** Null outside a cluster. */
  public @Nullable Router router() {
    return router;
  }

  public void setRouter(Router installed) {
    router = installed;
    scheduler.addInterceptor(installed);
  }

  /** Whether a stored key is another node's, which clients must not see here. */
  public boolean isStray(Bytes key) {
    return router != null && router.hasStrays() && !router.owns(key);
  }

  /** Whether this is a replica that has lost its master, and may not serve what it has. */
  public boolean isStale() {
    return stale.getAsBoolean();
  }

  public void setStaleWhen(BooleanSupplier condition) {
    stale = condition;
  }

  /** The bodies of the scripts that SCRIPT LOAD has brought. */
  public List<Bytes> loadedScripts() {
    return loadedScripts.get();
  }

  public void setLoadedScripts(Supplier<List<Bytes>> source) {
    loadedScripts = source;
  }

  public ServerClock time() {
    return time;
  }

  public Dispatcher dispatcher() {
    return dispatcher;
  }

  public Scheduler scheduler() {
    return scheduler;
  }

  public Housekeeping housekeeping() {
    return housekeeping;
  }

  public EncodingLimits encodingLimits() {
    return encodingLimits;
  }

  /** Sets what FLUSHALL does beyond emptying the databases. */
  public void onFlushAll(Runnable action) {
    afterFlushAll = action;
  }

  public void flushedAll() {
    afterFlushAll.run();
  }

  public void resetStatistics() {
    statistics.reset();
    keyspace.resetStatistics();
    commands.allWithSubcommands().forEach(command -> command.statistics().reset());
  }

  public void discardTransaction(Session session) {
    session.setTransaction(null);
    watches.unwatch(session);
  }

  /** Adds to what {@link #reset} does, for a part of the server that keeps state by session. */
  public void onSessionReset(Consumer<Session> action) {
    sessionResets.add(action);
  }

  /** Drops what the session has asked for: its transaction, subscriptions and modes. */
  public void reset(Session session) {
    sessionResets.forEach(action -> action.accept(session));
    discardTransaction(session);
    pubSub.unsubscribeFromAll(session);
    session.details().modes().clear();
  }

  /** Ends a session as {@code CLOSED} or {@code ABORTED}, and forgets all about it. */
  public void end(Session session, Session.State how) {
    reset(session);
    blocked.unblock(session);
    sessions.end(session, how);
    afterSessionEnd.accept(session);
  }

  public void onSessionEnd(Consumer<Session> action) {
    afterSessionEnd = action;
  }
}
