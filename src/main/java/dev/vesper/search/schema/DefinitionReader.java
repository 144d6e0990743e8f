package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.search.text.Language;
import dev.vesper.search.work.Words;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;
import java.util.stream.Stream;

/**
 * Turns the items of a {@link DefinitionFormat} into commands, and checks those by parsing them.
 */
final class DefinitionReader {
  private final Iterator<Object> items;

  DefinitionReader(Iterator<Object> items) {
    this.items = items;
  }

  List<List<Bytes>> read() {
    number(); // Whether it comes before or after the keys.
    List<List<Bytes>> commands = new ArrayList<>();
    for (long count = number(); count > 0; count--) {
      commands.addAll(index().commands());
    }
    if (items.hasNext()) {
      throw broken();
    }
    return commands;
  }

  private Declared index() {
    Effect create = Effect.of("FT.CREATE").and(name());
    long flags = number();
    if ((flags & (DefinitionFormat.TEMPORARY | DefinitionFormat.PHONETIC)) != 0) {
      throw Words.unsupported((flags & DefinitionFormat.TEMPORARY) != 0 ? "TEMPORARY" : "PHONETIC");
    }
    Effect schema = Effect.of("SCHEMA");
    for (long count = number(); count > 0; count--) {
      field(schema);
    }
    rule(create);
    addIf(create, (flags & DefinitionFormat.OFFSETS) == 0, "NOOFFSETS");
    addIf(create, (flags & DefinitionFormat.FIELDS) == 0, "NOFIELDS");
    addIf(create, (flags & DefinitionFormat.FREQUENCIES) == 0, "NOFREQS");
    addIf(create, (flags & DefinitionFormat.BYTE_OFFSETS) == 0, "NOHL");
    addIf(create, (flags & DefinitionFormat.WIDE) != 0, "MAXTEXTFIELDS");
    if ((flags & DefinitionFormat.STOP_WORDS) != 0) {
      counted(create.and("STOPWORDS"));
    }
    Declared declared = new Declared(new Definition(create.and(schema.words()).words()));
    for (long count = (flags & DefinitionFormat.SYNONYMS) == 0 ? 0 : number(); count > 0; count--) {
      number(); // A key that Redis no longer uses.
      String word = name();
      for (long groups = number(); groups > 0; groups--) {
        declared.addSynonym(name(), word);
      }
    }
    number(); // A temporary index's lifetime.
    for (long count = number(); count > 0; count--) {
      declared.aliases().add(name());
    }
    return declared;
  }

  private void rule(Effect create) {
    counted(create.and("ON").and(name()).and("PREFIX"));
    for (String option : List.of("FILTER", "LANGUAGE_FIELD", "SCORE_FIELD", "PAYLOAD_FIELD")) {
      if (number() != 0) {
        create.and(option).and(name());
      }
    }
    create.and("SCORE").and(Doubles.format(next(Double.class)));
    long code = number();
    Language language =
        Stream.of(Language.values())
            .filter(each -> each.code() == code)
            .findAny()
            .orElseThrow(() -> Words.unsupported("The language with the number " + code));
    create.and("LANGUAGE").and(language.label());
    addIf(create, number() != 0, "INDEXALL");
  }

  private void field(Effect out) {
    String name = name();
    out.and(number() != 0 ? name() : name).and("AS").and(name);
    long bit = number();
    Field.Type type =
        Stream.of(Field.Type.values())
            .filter(each -> DefinitionFormat.bit(each) == bit)
            .findAny()
            .orElseThrow(() -> Words.unsupported("GEOSHAPE"));
    out.and(type.name());
    long options = number();
    number(); // Its position among the sortable ones.
    if (type == Field.Type.TEXT) {
      number(); // And among the texts.
      out.and("WEIGHT").and(Doubles.format(next(Double.class)));
    } else if (type == Field.Type.TAG) {
      addIf(out, (number() & 1) != 0, "CASESENSITIVE");
      out.and("SEPARATOR").and(next(Bytes.class).copy());
    } else if (type == Field.Type.VECTOR) {
      vector(out);
    }
    for (Field.Option option : Field.Option.values()) {
      addIf(out, (options & DefinitionFormat.bit(option)) != 0, option.name());
    }
  }

  private void vector(Effect out) {
    number(); // The length of one.
    boolean graph = number() == DefinitionFormat.TIERED;
    if (graph) {
      number(); // The algorithm behind Redis's buffer of new vectors,
      number(); // and a threshold of that buffer.
    }
    out.and(graph ? "HNSW" : "FLAT").and(graph ? 12 : 6);
    out.and("TYPE").and(oneOf("FLOAT32", "FLOAT64", "BFLOAT16", "FLOAT16", "INT8", "UINT8"));
    out.and("DIM").and(number()).and("DISTANCE_METRIC").and(oneOf("L2", "IP", "COSINE"));
    number(); // Whether the path has many values.
    number(); // The initial capacity.
    if (graph) {
      out.and("M")
          .and(number())
          .and("EF_CONSTRUCTION")
          .and(number())
          .and("EF_RUNTIME")
          .and(number());
    } else {
      number(); // The size of a block.
    }
  }

  private static void addIf(Effect out, boolean wanted, String word) {
    if (wanted) {
      out.and(word);
    }
  }

  private void counted(Effect out) {
    long count = number();
    out.and(count);
    for (long i = 0; i < count; i++) {
      out.and(name());
    }
  }

  private String oneOf(String... names) {
    long code = number();
    if (code < 0 || code >= names.length) {
      throw broken();
    }
    return names[(int) code];
  }

  private String name() {
    String text = next(Bytes.class).toString();
    return text.endsWith("\0") ? text.substring(0, text.length() - 1) : text;
  }

  private long number() {
    return next(Long.class);
  }

  private <T> T next(Class<T> type) {
    Object item = items.hasNext() ? items.next() : null;
    if (item == null || !type.isInstance(item)) {
      throw broken();
    }
    return type.cast(item);
  }

  private static CommandException broken() {
    return CommandException.of("its layout is not the expected one");
  }
}
