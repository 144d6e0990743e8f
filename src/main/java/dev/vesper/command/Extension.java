package dev.vesper.command;

import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.memory.Ledger;
import java.util.List;
import java.util.function.Consumer;

/**
 * What a package adds to a server: a family of commands, and perhaps a type, settings and a section
 * of INFO. One object serves many servers and the RDB tools, so it keeps no state of any.
 */
@FunctionalInterface
public interface Extension {
  /**
   * The parts of one server that an extension may add to.
   *
   * @param writes takes a listener for the write path
   */
  record Host(
      CommandTable commands,
      Config config,
      Info info,
      Ledger ledger,
      Consumer<WriteListener> writes,
      DataAccess data) {}

  default List<DataType<?>> types() {
    return List.of();
  }

  default List<Setting<?>> settings() {
    return List.of();
  }

  /** Runs on a server's storage thread, before its data is loaded. */
  void register(Host host);

  /** For commands that need nothing but their calls, and the types that they work on. */
  static Extension of(Consumer<CommandTable> commands, DataType<?>... types) {
    return new Extension() {
      @Override
      public List<DataType<?>> types() {
        return List.of(types);
      }

      @Override
      public void register(Host host) {
        commands.accept(host.commands());
      }
    };
  }
}
