package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.util.List;
import java.util.function.Consumer;

/**
 * The frame of what Redis modules store, which is enough to name it and pass over it. An id is the
 * name, at six bits to a character, and then ten bits for the version of the layout.
 */
final class ModuleData {
  private static final String NAME_ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  private static final int NAME_LENGTH = 9;
  private static final int VERSION_BITS = 10;

  static final int END = 0;
  static final int SIGNED = 1;
  static final int UNSIGNED = 2;
  static final int FLOAT = 3;
  static final int DOUBLE = 4;
  static final int STRING = 5;

  private ModuleData() {}

  static long id(String name, int encodingVersion) {
    if (name.length() != NAME_LENGTH
        || name.chars().anyMatch(c -> NAME_ALPHABET.indexOf(c) < 0)
        || encodingVersion >>> VERSION_BITS != 0) {
      throw new IllegalArgumentException("not a module type: " + name + " " + encodingVersion);
    }
    long id = 0;
    for (int i = 0; i < NAME_LENGTH; i++) {
      id = id << 6 | NAME_ALPHABET.indexOf(name.charAt(i));
    }
    return id << VERSION_BITS | encodingVersion;
  }

  static int encodingVersion(long id) {
    return (int) id & ((1 << VERSION_BITS) - 1);
  }

  static String name(long id) {

    StringBuilder name = new StringBuilder();
    for (int i = 0; i < NAME_LENGTH; i++, id <<= 6) {
      name.append(NAME_ALPHABET.charAt((int) (id >>> 58)));
    }
    return name.toString();
  }

  /** Passes over tagged items, up to and including their end mark. */
  static void skip(RdbInput in) throws IOException {
    read(in, item -> {});
  }

  /** Writes items, each with its tag, and their end mark. */
  static void write(List<Object> items, RdbOutput raw) throws IOException {
    ModuleOutput out = new ModuleOutput(raw);
    for (Object item : items) {
      if (item instanceof Long number) {
        out.writeInteger(number);
      } else if (item instanceof Float number) {
        out.writeFloat(number);
      } else if (item instanceof Double number) {
        out.writeDouble(number);
      } else {
        out.writeString((Bytes) item);
      }
    }
    raw.writeByte(END);
  }

  static void read(RdbInput in, Consumer<Object> items) throws IOException {
    for (int tag = in.readByte(); tag != END; tag = in.readByte()) {
      switch (tag) {
        case SIGNED, UNSIGNED -> items.accept(in.readNumber());
        case FLOAT -> items.accept(Float.intBitsToFloat(in.readInt()));
        case DOUBLE -> items.accept(Double.longBitsToDouble(in.readLong()));
        case STRING -> items.accept(in.readString());
        default -> throw in.fault("a module's data has an unknown tag, " + tag);
      }
    }
  }

  /** What modules have attached to a key: for each, four bytes that name it, and then items. */
  static void skipKeyMetadata(RdbInput in) throws IOException {
    for (long classes = in.readCount(); classes > 0; classes--) {
      in.readInt();
      skip(in);
    }
  }
}
