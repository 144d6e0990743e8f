package dev.vesper.rdb;

/** The numbers that the format assigns. */
public final class Format {
  static final int NEWEST_READABLE_VERSION = 15;

  /** Valkey 9's version, under its own magic. It gives some of the types other meanings. */
  public static final int VALKEY_VERSION = 80;

  // The version that brought each feature.
  static final int CHECKSUM_VERSION = 5;
  public static final int LISTPACK_VERSION = 10;
  static final int FUNCTION_VERSION = 10;
  public static final int SET_LISTPACK_VERSION = 11;
  public static final int STREAM_3_VERSION = 11;
  public static final int FIELD_EXPIRY_VERSION = 12;

  // Types of value.
  public static final int STRING = 0;
  public static final int LIST = 1;
  public static final int SET = 2;
  public static final int ZSET_TEXT_SCORES = 3;
  public static final int HASH = 4;
  public static final int ZSET = 5;
  static final int MODULE_UNFRAMED = 6;
  static final int MODULE = 7;
  public static final int HASH_ZIPMAP = 9;
  public static final int LIST_ZIPLIST = 10;
  public static final int SET_INTSET = 11;
  public static final int ZSET_ZIPLIST = 12;
  public static final int HASH_ZIPLIST = 13;
  public static final int LIST_OF_ZIPLISTS = 14;
  public static final int STREAM_1 = 15;
  public static final int HASH_LISTPACK = 16;
  public static final int ZSET_LISTPACK = 17;
  public static final int LIST_OF_LISTPACKS = 18;
  public static final int STREAM_2 = 19;
  public static final int SET_LISTPACK = 20;
  public static final int STREAM_3 = 21;
  public static final int TIMED_HASH_DRAFT = 22;
  public static final int TIMED_HASH_LISTPACK_DRAFT = 23;
  public static final int TIMED_HASH = 24;
  public static final int TIMED_HASH_LISTPACK = 25;
  public static final int STREAM_4 = 26;
  public static final int STREAM_5 = 27;
  public static final int VALKEY_TIMED_HASH = 22;

  // Opcodes, which stand where a type could.
  static final int SLOT_INFO = 244;
  static final int FUNCTION = 245;
  static final int FUNCTION_DRAFT = 246;
  static final int MODULE_AUX = 247;
  static final int IDLE = 248;
  static final int FREQUENCY = 249;
  static final int AUX = 250;
  static final int RESIZE_DB = 251;
  static final int EXPIRE_MILLIS = 252;
  static final int EXPIRE_SECONDS = 253;
  static final int SELECT_DB = 254;
  static final int END = 255;

  // The first byte of a length or a string. Below LENGTH_14 it is the length itself.
  static final int LENGTH_14 = 0x40;
  static final int LENGTH_32 = 0x80;
  static final int LENGTH_64 = 0x81;
  static final int INT_8 = 0xc0;
  static final int INT_16 = 0xc1;
  static final int INT_32 = 0xc2;
  static final int COMPRESSED = 0xc3;

  // What a node of a list holds.
  public static final int NODE_OF_ONE_ELEMENT = 1;
  public static final int NODE_OF_LISTPACK = 2;

  private Format() {}

  /** Why a type or an opcode cannot be loaded, by name where it has one. */
  static String unsupported(int type, int version) {
    String name = "";
    if (type == FUNCTION_DRAFT) {
      name = "a function of a Redis 7.0 release candidate";
    } else if (version > FIELD_EXPIRY_VERSION && version != VALKEY_VERSION) {
      name =
          switch (type) {
            case 28 -> "an array";
            case 29, 30, 31, 32, 242 -> "a hash template";
            case 243 -> "key metadata";
            default -> "";
          };
    }
    return name.isEmpty()
        ? "unknown type " + type + " in RDB version " + version
        : "type " + type + " of RDB version " + version + ", " + name + ", is not supported";
  }
}
