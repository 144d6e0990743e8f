package dev.vesper.command.args;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Argv;
import dev.vesper.command.CommandException;
import java.util.Arrays;
import java.util.List;

/** A cursor over a command's optional words. */
public final class Options {
  private final Bytes[] args;
  private int position;

  private Options(Bytes[] args, int from) {
    this.args = args;
    this.position = from;
  }

  /** The command's words from a position on. */
  public static Options of(Argv command, int from) {
    return new Options(command.words(), from);
  }

  public boolean hasNext() {
    return position < args.length;
  }

  public int remaining() {
    return args.length - position;
  }

  /** The index of the next word among the command's. */
  public int position() {
    return position;
  }

  /** Passes the next word if it is this keyword, which is given in lower case. */
  public boolean take(String keyword) {
    return take(keyword, 0);
  }

  /** As {@link #take(String)}, but only if at least so many words follow it. */
  public boolean take(String keyword, int values) {
    if (remaining() > values && args[position].is(keyword)) {
      position++;
      return true;
    }
    return false;
  }

  /** The next word, or a syntax error. */
  public Bytes next() {
    if (!hasNext()) {
      throw CommandException.syntax();
    }
    return args[position++];
  }

  /** The next so many words, which must be there. */
  public List<Bytes> next(int count) {
    position += count;
    return Arrays.asList(args).subList(position - count, position);
  }

  public long nextInteger() {
    return Arguments.integer(next());
  }

  /** A syntax error if any word is left. */
  public void expectEnd() {
    if (hasNext()) {
      throw CommandException.syntax();
    }
  }
}
