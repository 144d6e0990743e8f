package dev.vesper.rdb;

import java.io.IOException;

/** What Redis modules store. It can be named and passed over, but not understood. */
final class ModuleData {
  private static final String NAME_ALPHABET =
      "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789-_";
  private static final int NAME_LENGTH = 9;

  private static final int END = 0;
  private static final int SIGNED = 1;
  private static final int UNSIGNED = 2;
  private static final int FLOAT = 3;
  private static final int DOUBLE = 4;
  private static final int STRING = 5;

  private ModuleData() {}

  /** Reads a module's id, which starts with its name at six bits to a character. */
  static String readName(RdbInput in) throws IOException {
    long id = in.readNumber();
    StringBuilder name = new StringBuilder();
    for (int i = 0; i < NAME_LENGTH; i++, id <<= 6) {
      name.append(NAME_ALPHABET.charAt((int) (id >>> 58)));
    }
    return name.toString();
  }

  /** Passes over tagged items, up to and including their end mark. */
  static void skip(RdbInput in) throws IOException {
    for (int tag = in.readByte(); tag != END; tag = in.readByte()) {
      switch (tag) {
        case SIGNED, UNSIGNED -> in.readNumber();
        case FLOAT -> in.readInt();
        case DOUBLE -> in.readLong();
        case STRING -> in.readString();
        default -> throw in.fault("a module's data has an unknown tag, " + tag);
      }
    }
  }
}
