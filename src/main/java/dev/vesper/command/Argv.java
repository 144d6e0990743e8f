package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import java.util.Arrays;
import java.util.List;

/** A command's words. Position 0 is its name. */
public interface Argv {
  String NOT_AN_INTEGER = "value is not an integer or out of range";

  /** The array itself, which must not be changed. */
  Bytes[] words();

  /** How many words there are, the name included. */
  default int size() {
    return words().length;
  }

  default Bytes arg(int position) {
    return words()[position];
  }

  /** The first argument. */
  default Bytes key() {
    return arg(1);
  }

  /** The words from one position up to, but not including, another. */
  default List<Bytes> args(int from, int to) {
    return Arrays.asList(words()).subList(from, to);
  }

  default List<Bytes> argsFrom(int from) {
    return args(from, size());
  }

  /** The words in a new array, to make an effect or a retry of. */
  default Bytes[] copyOfArgs() {
    return words().clone();
  }

  default long integer(int position) {
    long value = Integers.parse(arg(position));
    if (!Integers.isValid(value, arg(position))) {
      throw CommandException.error(NOT_AN_INTEGER);
    }
    return value;
  }
}
