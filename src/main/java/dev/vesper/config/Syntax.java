package dev.vesper.config;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.List;
import java.util.Locale;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * How a setting's value is read and printed. The parser refuses text with a {@link
 * ConfigException}, in Redis's words.
 *
 * @param form what the reference calls such a value
 */
public record Syntax<T>(
    String form, Shape shape, Function<String, T> parser, Function<T, String> printer) {

  /** How many words a value has, and what giving it again does. */
  public enum Shape {
    /** One word, which replaces the value. */
    WORD,
    /** Any number of words, which replace the value. */
    WORDS,
    /** Words that add to those given earlier in the same place. No words start afresh. */
    ADDING,
    /** Words that change a part of the value and leave the rest. */
    AMENDING
  }

  private static final Pattern MEMORY = Pattern.compile("[0-9]{1,20}([kmg]?b?)");

  public static final Syntax<Boolean> BOOL =
      word("yes, no", Syntax::parseBool, on -> on ? "yes" : "no");
  public static final Syntax<String> TEXT = word("text", text -> text, text -> text);
  public static final Syntax<String> PHRASE =
      new Syntax<>("words", Shape.WORDS, text -> text, text -> text);
  public static final Syntax<Integer> NATURAL = integer(0, Integer.MAX_VALUE);
  public static final Syntax<Integer> POSITIVE = integer(1, Integer.MAX_VALUE);
  public static final Syntax<Integer> TCP_PORT = integer(0, 65535);
  public static final Syntax<Long> COUNT = number(0, Long.MAX_VALUE);
  public static final Syntax<Long> SIZE = memory(0, Long.MAX_VALUE);

  /** A path kept as written. It may be empty. */
  public static final Syntax<String> PATH =
      word(
          "path",
          text -> {
            parsePath(text);
            return text;
          },
          text -> text);

  public static final Syntax<Path> DIRECTORY =
      word("directory", Syntax::parseDirectory, Path::toString);

  public static <T> Syntax<T> word(
      String form, Function<String, T> parser, Function<T, String> printer) {
    return new Syntax<>(form, Shape.WORD, parser, printer);
  }

  public static Syntax<Integer> integer(int min, int max) {
    String form = max == Integer.MAX_VALUE ? "integer" : min + " to " + max;
    return word(form, text -> (int) within(parseLong(text), min, max), String::valueOf);
  }

  public static Syntax<Long> number(long min, long max) {
    return word("integer", text -> within(parseLong(text), min, max), String::valueOf);
  }

  public static Syntax<Long> memory(long min, long max) {
    return word("size", text -> within(parseMemory(text), min, max), String::valueOf);
  }

  /** The constants of an enum, written in lower case and with hyphens. */
  public static <E extends Enum<E>> Syntax<E> choice(Class<E> type) {
    Function<E, String> printer =
        constant -> constant.name().toLowerCase(Locale.ROOT).replace('_', '-');
    Syntax<String> names =
        oneOf(Stream.of(type.getEnumConstants()).map(printer).toArray(String[]::new));
    return word(
        names.form,
        text ->
            Enum.valueOf(type, names.parser.apply(text).toUpperCase(Locale.ROOT).replace('-', '_')),
        printer);
  }

  public static Syntax<String> oneOf(String... names) {
    String form = String.join(", ", names);
    return word(form, text -> text.toLowerCase(Locale.ROOT), text -> text)
        .require(List.of(names)::contains, "argument(s) must be one of the following: " + form);
  }

  /** A name without a directory part. */
  public static Syntax<String> fileName(String setting, String kind) {
    return word(kind, PATH.parser, PATH.printer)
        .require(name -> !name.isEmpty(), setting + " can't be empty")
        .require(
            name -> !name.contains("/") && !name.contains("\\"),
            setting + " can't be a path, just a " + kind);
  }

  /** This syntax, refusing the values that fail the test. */
  public Syntax<T> require(Predicate<T> test, String complaint) {
    return then(
        value -> {
          if (!test.test(value)) {
            throw new ConfigException(complaint);
          }
          return value;
        });
  }

  /** This syntax, with a further step after parsing. */
  public Syntax<T> then(Function<T, T> step) {
    return new Syntax<>(form, shape, parser.andThen(step), printer);
  }

  public static List<String> words(String text) {
    return text.isBlank() ? List.of() : List.of(text.strip().split("\\s+", -1));
  }

  public static long parseLong(String text) {
    Bytes digits = Bytes.ofUtf8(text);
    if (!Integers.isInteger(digits)) {
      throw new ConfigException("argument couldn't be parsed into an integer");
    }
    return Integers.parse(digits);
  }

  /** Bytes, with an optional unit: k, m and g are powers of 1000; kb, mb and gb of 1024. */
  public static long parseMemory(String text) {
    var matcher = MEMORY.matcher(text.toLowerCase(Locale.ROOT));
    if (matcher.matches()) {
      String unit = matcher.group(1);
      int power = unit.isEmpty() ? 0 : "bkmg".indexOf(unit.charAt(0));
      BigInteger scale = BigInteger.valueOf(unit.endsWith("b") ? 1024 : 1000).pow(power);
      BigInteger bytes = new BigInteger(text.substring(0, matcher.start(1))).multiply(scale);
      if (bytes.bitLength() < Long.SIZE) {
        return bytes.longValue();
      }
    }
    throw new ConfigException("argument must be a memory value");
  }

  static Path parsePath(String text) {
    try {
      return Path.of(text);
    } catch (InvalidPathException e) {
      String advice =
          text.chars().anyMatch(c -> c > 127)
              ? "; the JVM needs a UTF-8 locale, such as LC_ALL=C.UTF-8"
              : "";
      throw new ConfigException("not a valid path: " + e.getReason() + advice);
    }
  }

  private static Path parseDirectory(String text) {
    Path path = parsePath(text);
    if (text.isEmpty() || !Files.exists(path)) {
      throw new ConfigException("No such file or directory");
    }
    if (!Files.isDirectory(path)) {
      throw new ConfigException("Not a directory");
    }
    try {
      return path.toRealPath();
    } catch (IOException e) {
      throw new ConfigException("Permission denied");
    }
  }

  private static boolean parseBool(String text) {
    return switch (text.toLowerCase(Locale.ROOT)) {
      case "yes" -> true;
      case "no" -> false;
      default -> throw new ConfigException("argument must be 'yes' or 'no'");
    };
  }

  private static long within(long value, long min, long max) {
    if (value < min || value > max) {
      throw new ConfigException("argument must be between " + min + " and " + max + " inclusive");
    }
    return value;
  }
}
