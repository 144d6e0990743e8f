package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.LittleEndian;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Finds a command by its name in any letter case, straight from the request's bytes. */
final class NameIndex {
  private static final int LONGEST_NAME = 32;

  /** Setting this bit of each byte makes letters lower case. */
  private static final long LOWER_CASE = 0x2020202020202020L;

  /** A name of up to eight letters is told by its prefix and length alone. Others have -1. */
  private record Row(String name, long prefix, int plainLength, Command command) {}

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
    boolean plain = name.length() <= Long.BYTES;
    for (int i = 0; i < name.length(); i++) {
      plain &= Character.isLetter(name.charAt(i));
    }
    insert(new Row(name, prefix(Bytes.of(name)), plain ? name.length() : -1, command));
  }

  @Nullable Command find(Bytes name) {
    if (name.length() > LONGEST_NAME) {
      return null;
    }
    long prefix = prefix(name);
    for (int i = home(prefix); ; i = (i + 1) & (rows.length - 1)) {
      Row row = rows[i];
      if (row == null
          || (row.prefix() == prefix
              && (row.plainLength() == name.length() || name.is(row.name())))) {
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
    int i = home(row.prefix());
    for (Row other = rows[i]; other != null; other = rows[i]) {
      if (other.prefix() == row.prefix() && other.name().equals(row.name())) {
        throw new IllegalArgumentException("declared twice: " + row.command().name());
      }
      i = (i + 1) & (rows.length - 1);
    }
    rows[i] = row;
  }

  /** The first eight bytes, or all if there are fewer, in one case. */
  private static long prefix(Bytes name) {
    int length = Math.min(Long.BYTES, name.length());
    if (length > 0 && name.array().length - name.offset() >= Long.BYTES) {
      return (LittleEndian.getLong(name.array(), name.offset()) | LOWER_CASE)
          & (-1L >>> (Long.SIZE - length * Byte.SIZE));
    }
    long prefix = 0;
    for (int i = 0; i < length; i++) {
      prefix |= (name.at(i) | 0x20L) << (i * Byte.SIZE);
    }
    return prefix;
  }

  private int home(long prefix) {
    return (int) ((prefix * 0x9e3779b97f4a7c15L) >>> 48) & (rows.length - 1);
  }
}
