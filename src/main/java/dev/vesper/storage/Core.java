package dev.vesper.storage;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.admin.connection.ClientCommands;
import dev.vesper.admin.connection.ConnectionCommands;
import dev.vesper.admin.monitoring.Monitoring;
import dev.vesper.admin.server.DebugCommands;
import dev.vesper.admin.server.ServerCommands;
import dev.vesper.admin.server.ServerInfo;
import dev.vesper.admin.tracking.TrackingCommands;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataAccess;
import dev.vesper.command.DataTypes;
import dev.vesper.command.Extension;
import dev.vesper.command.Info;
import dev.vesper.command.Loop;
import dev.vesper.command.key.KeyCommands;
import dev.vesper.command.pubsub.PubSubCommands;
import dev.vesper.command.sort.SortCommand;
import dev.vesper.command.transaction.TransactionCommands;
import dev.vesper.config.Config;
import dev.vesper.engine.CallListener;
import dev.vesper.engine.Engine;
import dev.vesper.memory.Budget;
import dev.vesper.script.ScriptHost;
import dev.vesper.script.Scripting;
import java.time.InstantSource;

/** A server without sockets or files: the engine, with every command that needs neither. */
public record Core(Engine engine, Scripting scripting, AccessControl access) {
  /** The port is only for INFO. */
  public static Core create(
      Config config,
      Extensions extensions,
      InstantSource clock,
      Loop loop,
      Budget budget,
      int port) {
    DataTypes types = extensions.types();
    Engine engine = Engine.create(config, types, clock, loop, budget);
    Scripting scripting = scripting(engine);
    CommandTable table = engine.commands();
    KeyCommands.register(table, engine.keyspace(), engine.shard().strays(), engine.formats());
    SortCommand.register(table, engine.authorizer()::readsAllKeys);
    new PubSubCommands(engine.pubSub()).register(table);
    new TransactionCommands(table, engine.nested(), engine.shard().watches(), engine.keyspace())
        .register();
    new ConnectionCommands(engine.clients(), engine.authorizer()).register(table);
    new ClientCommands(
            engine.clients(),
            engine.clientLine(),
            engine.pause(),
            engine.blocked(),
            engine.interceptors())
        .register(table);
    new ServerCommands(
            engine.info(), engine.time(), engine.statistics(), engine.keyspace(), config.settings())
        .register(table);
    new DebugCommands(loop, engine.keyspace(), types).register(table);
    new ServerInfo(
            engine.config(),
            engine.commands(),
            engine.statistics(),
            engine.pubSub(),
            engine.shard(),
            engine.sessions(),
            engine.ledger(),
            engine.data(),
            engine.scheduler(),
            port)
        .register(engine.info());
    Monitoring.register(engine);
    TrackingCommands.register(engine);
    AccessControl access =
        new AccessControl(
            config, table, engine.clients(), engine.pubSub(), engine.authorizer().log());
    Extension.Host host =
        new Extension.Host(
            table,
            config,
            engine.info(),
            engine.ledger(),
            engine.shard().writes()::addListener,
            dataAccess(engine));
    extensions.all().forEach(each -> each.register(host));
    engine.info().add(Info.Section.MODULES, table.modules()::describe);
    return new Core(engine, scripting, access);
  }

  private static DataAccess dataAccess(Engine engine) {
    return new DataAccess(
        engine.keyspace(),
        engine.loop(),
        engine.shard().strays(),
        engine.shard().modules(),
        engine.shard()::changedBesideKeys,
        action ->
            engine
                .listeners()
                .add(
                    new CallListener() {
                      @Override
                      public void finished(Call call, long nanos) {
                        action.run();
                      }
                    }),
        engine.hold()::isActive,
        engine.memory()::isFull);
  }

  private static Scripting scripting(Engine engine) {
    ScriptHost host =
        new EngineScriptHost(
            engine.gates(),
            engine.check(),
            engine.authorizer(),
            engine.shard(),
            engine.time(),
            engine.statistics());
    Scripting scripting =
        new Scripting(engine.commands(), engine.nested(), host, engine.ledger(), engine.loop());
    engine.info().add(Info.Section.MEMORY, scripting::describe);
    return scripting;
  }
}
