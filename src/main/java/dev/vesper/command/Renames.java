package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/**
 * What {@code rename-command} has done. A client's or a script's words are translated once, as they
 * come in, so the log, the replicas and the other nodes see only the declared names.
 */
public final class Renames {
  /** A name in lower case, and the declared name that it now stands for, if any. */
  private record Row(String name, @Nullable Bytes declared) {}

  private final NameIndex commands;
  private final List<Row> rows = new ArrayList<>();

  Renames(NameIndex commands) {
    this.commands = commands;
  }

  /**
   * Renames a command, or disables it if the new name is empty.
   *
   * @throws IllegalArgumentException if there is no such command, or the new name is taken
   */
  public void add(Bytes from, Bytes to) {
    Command command = commands.find(translate(from));
    if (command == null) {
      throw new IllegalArgumentException("there is no command " + from.quoted());
    }
    put(from, null);
    if (commands.find(translate(to)) != null || to.indexOf(0, 0) >= 0) {
      throw new IllegalArgumentException("the new name of " + command.name() + " is not free");
    } else if (!to.isEmpty()) {
      put(to, Bytes.of(command.name()));
    }
  }

  private void put(Bytes name, @Nullable Bytes declared) {
    StringBuilder lower = new StringBuilder();
    name.toString().chars().forEach(c -> lower.append((char) Bytes.lower(c)));
    rows.removeIf(row -> name.is(row.name()));
    rows.add(new Row(lower.toString(), declared));
  }

  public boolean isEmpty() {
    return rows.isEmpty();
  }

  /** Puts the declared name in place of the first word. */
  public void apply(Bytes[] words) {
    words[0] = translate(words[0]);
  }

  /**
   * The declared name for one that a client gave. A name that is gone gets a zero byte, which makes
   * it unknown to the table, and at which error replies stop quoting.
   */
  public Bytes translate(Bytes name) {
    for (int i = 0; i < rows.size(); i++) {
      Row row = rows.get(i);
      if (name.is(row.name())) {
        return row.declared() == null ? Bytes.of(name + "\0") : row.declared();
      }
    }
    return name;
  }

  /** Whether clients can run it, under whatever name. */
  public boolean offers(Command command) {
    int bar = command.name().indexOf('|');
    Bytes name = Bytes.of(bar < 0 ? command.name() : command.name().substring(0, bar));
    return name.equals(translate(name))
        || rows.stream().anyMatch(row -> name.equals(row.declared()));
  }
}
