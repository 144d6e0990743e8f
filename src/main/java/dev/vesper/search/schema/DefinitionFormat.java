package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.rdb.AuxFormat;
import dev.vesper.type.MalformedValueException;
import java.util.List;

/**
 * Index definitions in RDB files, in the layout of Redis 8.0.
 *
 * <pre>
 * when, count, index...
 * index: name, flags, count, field..., rule, [stop words], [synonyms], timeout, count, alias...
 * field: name, [path], type, options, sort position, then what its type has
 * rule:  HASH or JSON, count, prefix..., [filter], [3 special fields], score, language, index all
 * </pre>
 *
 * <p>Names end in a zero byte. What may be absent follows a 0 or a 1, or depends on a flag.
 */
public final class DefinitionFormat implements AuxFormat {
  static final int OFFSETS = 0x1;
  static final int FIELDS = 0x2;
  static final int STOP_WORDS = 0x8;
  static final int FREQUENCIES = 0x10;
  static final int BYTE_OFFSETS = 0x40;
  static final int WIDE = 0x80;
  static final int SYNONYMS = 0x100;
  static final int TEMPORARY = 0x200;
  static final int PHONETIC = 0x400;
  static final int TIERED = 2;

  @Override
  public String name() {
    return "ft_index0";
  }

  @Override
  public int version() {
    return 24;
  }

  @Override
  public List<List<Bytes>> decode(List<Object> items) throws MalformedValueException {
    try {
      return new DefinitionReader(items.iterator()).read();
    } catch (CommandException e) {
      throw new MalformedValueException(e.reply().line());
    }
  }

  @Override
  public List<Object> encode(List<List<Bytes>> commands) {
    return new DefinitionWriter().write(Declared.of(commands));
  }

  static int bit(Field.Type type) {
    return switch (type) {
      case TEXT -> 1;
      case NUMERIC -> 2;
      case GEO -> 4;
      case TAG -> 8;
      case VECTOR -> 16;
    };
  }

  static int bit(Field.Option option) {
    return switch (option) {
      case CASESENSITIVE -> 0;
      case SORTABLE -> 0x1;
      case NOSTEM -> 0x2;
      case NOINDEX -> 0x4;
      case UNF -> 0x20;
      case WITHSUFFIXTRIE -> 0x40;
      case INDEXEMPTY -> 0x100;
      case INDEXMISSING -> 0x200;
    };
  }
}
