package dev.vesper.lua.library;

import dev.vesper.bytes.Bytes;
import dev.vesper.lua.Args;
import dev.vesper.lua.Builtin;
import dev.vesper.lua.Closure;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Values;
import java.util.HashMap;
import java.util.Map;
import java.util.function.IntUnaryOperator;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/** The {@code string} table. */
final class StringLibrary {
  private static final String SPECIALS = "^$*+?.([%-";
  private static final int MOST_CACHED = 128;
  private static final int LONGEST_CACHED = 256;

  /** A plain search that might compare more bytes than this goes the way that can pause. */
  private static final long LONGEST_PLAIN_SEARCH = 1 << 27;

  private final Map<String, LuaPattern> patterns = new HashMap<>();
  private final @Nullable String[] singleBytes = new String[256];

  LuaTable open(Library library) {
    Builtin matches = new Builtin(this::matches);
    return library
        .add("len", args -> (double) args.string(1).length())
        .add("sub", this::sub)
        .add("upper", args -> map(args, c -> c >= 'a' && c <= 'z' ? c - 'a' + 'A' : c))
        .add("lower", args -> map(args, Bytes::lower))
        .add("rep", StringLibrary::repeat)
        .add("reverse", args -> args.machine().finish(new StringBuilder(args.string(1)).reverse()))
        .add("byte", StringLibrary::bytes)
        .add("char", StringLibrary::characters)
        .add("format", Format::format)
        .add("find", this::find)
        .add("match", this::match)
        .value("gmatch", matches)
        .value("gfind", matches)
        .add("gsub", this::substitute)
        .add("dump", StringLibrary::dump)
        .table();
  }

  /** An index from 1, of which a negative one counts from the end. */
  private static long absolute(long index, String text) {
    return index < 0 ? Math.max(0, index + text.length() + 1) : index;
  }

  private Object sub(Args args) {
    String text = args.string(1);
    long first = Math.max(1, absolute(args.whole(2), text));
    long last = Math.min(text.length(), absolute(args.whole(3, -1), text));
    if (first > last) {
      return "";
    } else if (first == last) {
      return singleByte(text.charAt((int) first - 1));
    }
    args.machine().allocate(last - first + 1);
    return text.substring((int) first - 1, (int) last);
  }

  private String singleByte(char c) {
    String text = singleBytes[c];
    if (text == null) {
      text = String.valueOf(c);
      singleBytes[c] = text;
    }
    return text;
  }

  private static Object map(Args args, IntUnaryOperator change) {
    String text = args.string(1);
    args.machine().allocate(text.length());
    byte[] bytes = new byte[text.length()];
    for (int i = 0; i < bytes.length; i++) {
      bytes[i] = (byte) change.applyAsInt(text.charAt(i));
    }
    return Bytes.wrap(bytes).toString();
  }

  private static Object repeat(Args args) {
    String text = args.string(1);
    long times = Math.max(0, Math.min(args.whole(2), Integer.MAX_VALUE));
    args.machine().allocateString(text.length() * times);
    return text.repeat((int) times);
  }

  private static Object bytes(Args args) {
    String text = args.string(1);
    long given = absolute(args.whole(2, 1), text);
    long last = Math.min(text.length(), absolute(args.whole(3, given), text));
    long first = Math.max(1, given);
    if (first == last) {
      return (double) text.charAt((int) first - 1);
    } else if (last - first + 1 + args.count() > Machine.MOST_VALUES) {
      throw new LuaError("stack overflow (string slice too long)");
    }
    Object[] codes = new Object[(int) Math.max(0, last - first + 1)];
    for (int i = 0; i < codes.length; i++) {
      codes[i] = (double) text.charAt((int) first - 1 + i);
    }
    return codes;
  }

  private static Object characters(Args args) {
    StringBuilder text = new StringBuilder(args.count());
    for (int i = 1; i <= args.count(); i++) {
      int code = args.integer(i);
      args.check(code >= 0 && code <= 255, i, "invalid value");
      text.append((char) code);
    }
    return text.toString();
  }

  private static Object dump(Args args) {
    if (args.function(1) instanceof Closure closure) {
      return args.machine().finish(closure.dump());
    }
    throw new LuaError("unable to dump given function");
  }

  private static int start(Args args, String subject) {
    return (int) Math.max(0, Math.min(subject.length(), absolute(args.whole(3, 1), subject) - 1));
  }

  private @Nullable Object find(Args args) {
    String subject = args.string(1);
    String wanted = args.string(2);
    int start = start(args, subject);
    Search search;
    if (!Values.isTrue(args.get(4)) && hasSpecials(wanted)) {
      search = search(args, true);
    } else if ((long) (subject.length() - start) * wanted.length() > LONGEST_PLAIN_SEARCH) {
      search = new Search(args.machine(), compile(args.machine(), wanted, true), subject, false);
    } else {
      int at = subject.indexOf(wanted, start);
      args.machine().scan(((at < 0 ? subject.length() : at) - start + 1L) * wanted.length());
      return at < 0 ? null : Values.of(at + 1.0, (double) at + wanted.length());
    }
    search.restartAt(start);
    return search.then(search::location, null);
  }

  private static boolean hasSpecials(String pattern) {
    for (int i = 0; i < pattern.length() && pattern.charAt(i) != 0; i++) {
      if (SPECIALS.indexOf(pattern.charAt(i)) >= 0) {
        return true;
      }
    }
    return false;
  }

  private @Nullable Object match(Args args) {
    Search search = search(args, true);
    search.restartAt(start(args, args.string(1)));
    return search.then(search::captures, null);
  }

  private Object matches(Args args) {
    Search search = search(args, false);
    Supplier<@Nullable Object> found =
        () -> {
          Object[] captures = search.captures();
          search.restartAfterMatch();
          return captures;
        };
    return new Builtin(none -> search.then(found, Values.of()), args.get(1));
  }

  private Object substitute(Args args) {
    Search search = search(args, true);
    String subject = args.string(1);
    int most = args.integer(4, Integer.MAX_VALUE);
    Object given = args.get(3);
    Object replacement =
        given instanceof LuaTable || given instanceof LuaFunction ? given : Values.toText(given);
    if (replacement == null) {
      throw LuaError.badArgument(3, "string/function/table expected");
    }
    most = args.string(2).startsWith("^") ? Math.min(1, most) : most;
    return new Substitution(args.machine(), subject, search, replacement, most).proceed();
  }

  private Search search(Args args, boolean mayAnchor) {
    String subject = args.string(1);
    String text = args.string(2);
    boolean anchored = mayAnchor && text.startsWith("^");
    String rest = Values.untilZero(anchored ? text.substring(1) : text);
    LuaPattern pattern = patterns.get(rest);
    if (pattern == null) {
      pattern = compile(args.machine(), rest, false);
      if (patterns.size() == MOST_CACHED) {
        patterns.clear();
      }
      if (rest.length() <= LONGEST_CACHED) {
        patterns.put(rest, pattern);
      }
    }
    return new Search(args.machine(), pattern, subject, anchored);
  }

  private static LuaPattern compile(Machine machine, String text, boolean plain) {
    machine.allocate((long) LuaPattern.BYTES_PER_CHARACTER * text.length());
    return new LuaPattern(text, plain);
  }
}
