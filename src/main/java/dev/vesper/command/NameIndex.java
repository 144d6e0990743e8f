package dev.vesper.command;

import dev.vesper.type.Bytes;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a command by its name in any letter case, straight from the request's bytes. */
final class NameIndex {
  private static final int LONGEST_NAME = 32;

  private record Row(String name, int hash, Command command) {}

  private @Nullable Row[] rows;
  private int size;

  /** The room is a power of two, and four times the names that fit before it grows. */
  NameIndex(int room) {
    rows = new Row[room];
  }

  void put(String name, Command command) {
    if (++size * 4 > rows.length) {
      @Nullable Row[] old = rows;
      rows = new Row[old.length * 2];
      for (Row row : old) {
        if (row != null) {
          insert(row);
        }
      }
    }
    insert(new Row(name, hash(Bytes.of(name)), command));
  }

  @Nullable Command find(Bytes name) {
    if (name.length() > LONGEST_NAME) {
      return null;
    }
    for (int i = home(hash(name)); ; i = (i + 1) & (rows.length - 1)) {
      Row row = rows[i];
      if (row == null || name.is(row.name())) {
        return row == null ? null : row.command();
      }
    }
  }

  /** In the order of their names. */
  List<Command> all() {
    List<Command> commands = new ArrayList<>();
    for (Row row : rows) {
      if (row != null) {
        commands.add(row.command());
      }
    }
    commands.sort(Comparator.comparing(Command::name));
    return commands;
  }

  private void insert(Row row) {
    int i = home(row.hash());
    for (Row other = rows[i]; other != null; other = rows[i]) {
      if (other.hash() == row.hash() && other.name().equals(row.name())) {
        throw new IllegalArgumentException("declared twice: " + row.command().name());
      }
      i = (i + 1) & (rows.length - 1);
    }
    rows[i] = row;
  }

  private static int hash(Bytes name) {
    int hash = 0;
    for (int i = 0; i < name.length(); i++) {
      hash = hash * 31 + (name.at(i) | 0x20);
    }
    return hash;
  }

  private int home(int hash) {
    return ((hash * 0x9e3779b9) >>> 16) & (rows.length - 1);
  }
}
