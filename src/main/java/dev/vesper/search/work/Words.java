package dev.vesper.search.work;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A command's arguments, read from left to right, with the errors that Redis's search gives. */
public final class Words {
  private final List<Bytes> words;
  private int at;

  public Words(List<Bytes> words, int from) {
    this.words = words;
    this.at = from;
  }

  public static CommandException unsupported(String what) {
    return CommandException.of(CommandException.clip(Bytes.of(what)) + " is not supported");
  }

  public static CommandException bad(String option, String why) {
    return CommandException.of("Bad arguments for " + option + ": " + why);
  }

  /** A number as search reads it, or NaN. */
  public static double parse(String text) {
    return Doubles.parse(Bytes.of(text));
  }

  public boolean hasNext() {
    return at < words.size();
  }

  public int remaining() {
    return words.size() - at;
  }

  public int position() {
    return at;
  }

  /** The next word in upper case without taking it, or nothing at the end. */
  public String peek() {
    return hasNext() && words.get(at).length() < 32
        ? words.get(at).toString().toUpperCase(Locale.ROOT)
        : "";
  }

  /** Takes the next word, and gives it as {@link #peek()} does. */
  public String keyword() {
    String word = peek();
    at++;
    return word;
  }

  /** The word that was just taken, for an error. */
  public String last() {
    return at > words.size() ? "" : CommandException.clip(words.get(at - 1));
  }

  public boolean take(String keyword) {
    boolean found = peek().equals(keyword);
    at += found ? 1 : 0;
    return found;
  }

  public String text(String option) {
    if (!hasNext()) {
      throw bad(option, "Expected an argument, but none provided");
    }
    return words.get(at++).toString();
  }

  public double number(String option) {
    double number = parse(text(option));
    if (Double.isNaN(number)) {
      throw bad(option, "Could not convert argument to expected type");
    }
    return number;
  }

  public long integer(String option, long least, long most) {
    double number = number(option);
    if (number != Math.rint(number)) {
      throw bad(option, "Could not convert argument to expected type");
    } else if (number < least || number > most) {
      throw bad(option, "Value is outside acceptable bounds");
    }
    return (long) number;
  }

  public int count(String option) {
    return (int) integer(option, 0, Integer.MAX_VALUE);
  }

  /** A count, and then so many words. */
  public Words counted(String option) {
    int count = count(option);
    if (count > remaining()) {
      throw bad(option, "Expected an argument, but none provided");
    }
    at += count;
    return new Words(words.subList(at - count, at), 0);
  }

  public List<String> rest() {
    List<String> rest = words.subList(at, words.size()).stream().map(Bytes::toString).toList();
    at = words.size();
    return rest;
  }

  /** One of the constants, by its name. */
  public <E extends Enum<E>> E choice(String option, Class<E> type) {
    String name = text(option);
    return Stream.of(type.getEnumConstants())
        .filter(each -> each.name().equalsIgnoreCase(name))
        .findAny()
        .orElseThrow(() -> bad(option, "Unknown argument"));
  }
}
