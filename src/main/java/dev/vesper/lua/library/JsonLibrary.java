package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Userdata;
import dev.vesper.lua.Values;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;

/** The {@code cjson} table and its settings. */
final class JsonLibrary {
  /** What a script can set. */
  enum Option {
    SPARSE_CONVERT(0),
    SPARSE_RATIO(2),
    SPARSE_SAFE(10),
    ENCODE_DEPTH(1000),
    DECODE_DEPTH(1000),
    PRECISION(14),
    KEEP_BUFFER(1),
    /** 0 refuses NaN and infinity, 1 writes them, and 2 writes null. */
    ENCODE_INVALID(0),
    DECODE_INVALID(1),
    /** Whether a decoded array gets a metatable by which it is encoded as one even when empty. */
    MARK_ARRAYS(0);

    private final int initial;

    Option(int initial) {
      this.initial = initial;
    }
  }

  /** The nesting that no setting allows more than, as the codecs recurse. */
  static final int DEEPEST = 2000;

  static final String ARRAY_MARK = "__is_cjson_array";

  private static final List<String> SWITCH = List.of("off", "on");

  private final Map<Option, Integer> changed = new EnumMap<>(Option.class);
  private final Userdata nothing;
  private final boolean shared;
  private long changedInRun;

  private JsonLibrary(Userdata nothing, boolean shared) {
    this.nothing = nothing;
    this.shared = shared;
  }

  /** The table that all scripts see. What one of them sets lasts only until it ends. */
  static LuaTable shared() {
    return new JsonLibrary(Userdata.nullPointer(), true).open();
  }

  int get(Option option) {
    return changed.isEmpty() ? option.initial : changed.getOrDefault(option, option.initial);
  }

  /** The value of {@code cjson.null}. */
  Userdata nothing() {
    return nothing;
  }

  private LuaTable open() {
    List<String> orNull = List.of("off", "on", "null");
    return new Library()
        .value("_NAME", "cjson")
        .value("_VERSION", "2.1.0")
        .value("null", nothing)
        .add("new", args -> new JsonLibrary(nothing, false).open())
        .add("encode", args -> new JsonEncoder(args.machine(), this).encode(only(args).get(1)))
        .add("decode", args -> new JsonDecoder(args.machine(), this, only(args).string(1)).decode())
        .add("encode_sparse_array", this::sparseArray)
        .add("encode_max_depth", args -> depth(args, Option.ENCODE_DEPTH))
        .add("decode_max_depth", args -> depth(args, Option.DECODE_DEPTH))
        .add("encode_number_precision", args -> number(atMost(args, 1), 1, Option.PRECISION, 1, 14))
        .add(
            "decode_array_with_array_mt",
            args -> choice(atMost(args, 1), Option.MARK_ARRAYS, SWITCH))
        .add("encode_keep_buffer", args -> choice(atMost(args, 1), Option.KEEP_BUFFER, SWITCH))
        .add(
            "encode_invalid_numbers",
            args -> choice(atMost(args, 1), Option.ENCODE_INVALID, orNull))
        .add(
            "decode_invalid_numbers",
            args -> choice(atMost(args, 1), Option.DECODE_INVALID, SWITCH))
        .table();
  }

  private Args only(Args args) {
    args.check(args.count() == 1, 1, "expected 1 argument");
    return atMost(args, 1);
  }

  /** Every function that reads or changes a setting begins here. */
  private Args atMost(Args args, int count) {
    args.check(args.count() <= count, count + 1, "found too many arguments");
    if (shared && changedInRun != args.machine().runs()) {
      changedInRun = args.machine().runs();
      changed.clear();
    }
    return args;
  }

  private Object sparseArray(Args args) {
    return Values.of(
        choice(atMost(args, 3), Option.SPARSE_CONVERT, SWITCH),
        number(args, 2, Option.SPARSE_RATIO, 0, Integer.MAX_VALUE),
        number(args, 3, Option.SPARSE_SAFE, 0, Integer.MAX_VALUE));
  }

  private Object depth(Args args, Option option) {
    return number(atMost(args, 1), 1, option, 1, Integer.MAX_VALUE);
  }

  private Object number(Args args, int position, Option option, int min, int max) {
    int value = args.integer(position, get(option));
    args.check(value >= min && value <= max, 1, "expected integer between " + min + " and " + max);
    changed.put(option, value);
    return (double) value;
  }

  private Object choice(Args args, Option option, List<String> names) {
    if (args.get(1) instanceof Boolean on) {
      changed.put(option, on ? 1 : 0);
    } else if (args.get(1) != null) {
      int index = names.indexOf(args.string(1));
      args.check(index >= 0, 1, "invalid option '" + args.string(1) + "'");
      changed.put(option, index);
    }
    return get(option) > 1 ? names.get(get(option)) : (Object) (get(option) == 1);
  }
}
