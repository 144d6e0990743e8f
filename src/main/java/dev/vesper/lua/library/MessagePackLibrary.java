package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Values;
import org.jspecify.annotations.Nullable;

/** The {@code cmsgpack} table. */
final class MessagePackLibrary {
  private MessagePackLibrary() {}

  static LuaTable open() {
    return new Library()
        .value("_NAME", "cmsgpack")
        .value("_VERSION", "lua-cmsgpack 0.4.0")
        .add("pack", MessagePackLibrary::pack)
        .add("unpack", args -> unpack(args, 0, 0))
        .add("unpack_one", args -> unpack(args, 1, args.integer(2, 0)))
        .add("unpack_limit", args -> unpack(args, args.integer(2), args.integer(3, 0)))
        .table();
  }

  private static Object pack(Args args) {
    if (args.count() == 0) {
      throw new LuaError("bad argument #0 to 'pack' (MessagePack pack needs input.)");
    }
    return new MessagePackEncoder(args.machine()).encode(args.from(1));
  }

  /** With a limit or an offset, the values follow the next offset, which is -1 at the end. */
  private static Object unpack(Args args, int limit, int offset) {
    String input = args.string(1);
    if (offset < 0 || limit < 0) {
      throw new LuaError(
          "Invalid request to unpack with offset of " + offset + " and limit of " + limit + ".");
    } else if (offset > input.length()) {
      throw new LuaError(
          "Start offset " + offset + " greater than input length " + input.length() + ".");
    }
    boolean all = limit == 0 && offset == 0;
    MessagePackDecoder decoder = new MessagePackDecoder(args.machine(), input, offset);
    @Nullable Object[] values = decoder.decode(all ? Integer.MAX_VALUE : limit);
    double next = decoder.offset() == input.length() ? -1 : decoder.offset();
    return all ? values : Values.prepend(next, values);
  }
}
