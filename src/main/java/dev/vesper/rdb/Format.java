package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.Novelty;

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
  public static final int STREAM_4_VERSION = 13;
  public static final int STREAM_5_VERSION = 14;
  public static final int ARRAY_VERSION = 14;
  public static final int TEMPLATE_VERSION = 15;

  /** The name of the auxiliary field for {@link ValueFormat#remainder}. */
  static final Bytes REMAINDER = Bytes.of("vesper-next-key");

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
  public static final int ARRAY = 28;
  public static final int TEMPLATE_HASH_LISTPACK = 30;
  public static final int TEMPLATE_HASH = 32;
  public static final int VALKEY_TIMED_HASH = 22;

  // Opcodes, which stand where a type could.
  static final int HASH_TEMPLATE = 242;
  static final int KEY_METADATA = 243;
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

  /** The version of Redis's that holds the same data as this one. */
  public static int level(int version) {
    return version == VALKEY_VERSION ? FIELD_EXPIRY_VERSION : version;
  }

  /** The oldest version that holds such a value, or 0 if that does not decide it. */
  public static int versionFor(Novelty novelty) {
    return switch (novelty) {
      case NONE -> 0;
      case REDIS_8_6 -> STREAM_4_VERSION;
      case REDIS_8_8 -> STREAM_5_VERSION;
    };
  }

  /** Why a type or an opcode cannot be loaded, by name where it has one. */
  static String unsupported(int type, int version) {
    String name = "";
    if (type == FUNCTION_DRAFT) {
      name = "a function of a Redis 7.0 release candidate";
    } else if (version == TEMPLATE_VERSION && (type == 29 || type == 31)) {
      name = "a hash with its template inline";
    } else if (version == VALKEY_VERSION && type == KEY_METADATA) {
      name = "a slot import that is under way";
    }
    return name.isEmpty()
        ? "unknown type " + type + " in RDB version " + version
        : "type " + type + " of RDB version " + version + ", " + name + ", is not supported";
  }
}
