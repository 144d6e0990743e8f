package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.json.path.JsonPath;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Makes the items of a {@link DefinitionFormat}. */
@SuppressWarnings("EnumOrdinal") // VectorSpec's constants are in the order of their codes.
final class DefinitionWriter {
  private static final int BEFORE_KEYS = 1;
  private static final int HAS_ALIAS = 0x4000;
  private static final int HAS_VECTORS = 0x8000;
  private static final int HAS_SUFFIXES = 0x10000;
  private static final int HAS_UNORDERED = 0x20000;
  private static final int HAS_NON_EMPTY = 0x80000;
  private static final int UNORDERED = 0x80;
  private static final int TRIMS_TAGS = 6;
  private static final int BLOCK = 1024;
  private static final int NO_LIFETIME = -1000;

  private final List<Object> items = new ArrayList<>();

  List<Object> write(List<Declared> indexes) {
    numbers(BEFORE_KEYS, indexes.size());
    indexes.forEach(this::index);
    return items;
  }

  private void index(Declared declared) {
    Definition definition = declared.definition();
    name(definition.name());
    numbers(flags(declared), definition.fields().size());
    int sortables = 0;
    for (Field field : definition.fields()) {
      field(definition, field, field.has(Field.Option.SORTABLE) ? sortables++ : -1);
    }
    name(definition.isJson() ? "JSON" : "HASH");
    names(definition.prefixes());
    optional(definition.filter());
    for (Definition.Special special : Definition.Special.values()) {
      Source source = definition.special(special);
      optional(source == null ? null : source.text());
    }
    items.add(definition.score());
    numbers(definition.language().code(), 0);
    if (definition.hasOwnStopWords()) {
      numbers(definition.stopWords().size());
      definition.stopWords().forEach(word -> items.add(Bytes.of(word)));
    }
    if (!declared.synonyms().isEmpty()) {
      numbers(declared.synonyms().size());
      declared
          .synonyms()
          .forEach(
              (word, groups) -> {
                numbers(0);
                name(word);
                names(groups);
              });
    }
    numbers(NO_LIFETIME);
    names(declared.aliases());
  }

  private static long flags(Declared declared) {
    Definition definition = declared.definition();
    long flags = definition.has(Definition.Option.NOOFFSETS) ? 0 : DefinitionFormat.OFFSETS;
    flags |= definition.has(Definition.Option.NOFIELDS) ? 0 : DefinitionFormat.FIELDS;
    flags |= definition.has(Definition.Option.NOFREQS) ? 0 : DefinitionFormat.FREQUENCIES;
    flags |= definition.has(Definition.Option.NOHL) ? 0 : DefinitionFormat.BYTE_OFFSETS;
    flags |= definition.has(Definition.Option.MAXTEXTFIELDS) ? DefinitionFormat.WIDE : 0;
    flags |= definition.hasOwnStopWords() ? DefinitionFormat.STOP_WORDS : 0;
    flags |= declared.synonyms().isEmpty() ? 0 : DefinitionFormat.SYNONYMS;
    for (Field field : definition.fields()) {
      boolean words = field.type() == Field.Type.TEXT || field.type() == Field.Type.TAG;
      flags |= definition.textNumber(field) >= Integer.SIZE ? DefinitionFormat.WIDE : 0;
      flags |= field.name().equals(field.source().text()) ? 0 : HAS_ALIAS;
      flags |= field.type() == Field.Type.VECTOR ? HAS_VECTORS : 0;
      flags |= field.has(Field.Option.WITHSUFFIXTRIE) ? HAS_SUFFIXES : 0;
      flags |= field.type() == Field.Type.TEXT && isMany(field) ? HAS_UNORDERED : 0;
      flags |= words && !field.has(Field.Option.INDEXEMPTY) ? HAS_NON_EMPTY : 0;
    }
    return flags;
  }

  private static boolean isMany(Field field) {
    JsonPath path = field.source().path();
    return path != null && !path.isStatic();
  }

  private void field(Definition definition, Field field, int sortPosition) {
    name(field.name());
    optional(field.name().equals(field.source().text()) ? null : field.source().text());
    int options = field.options().stream().mapToInt(DefinitionFormat::bit).sum();
    options |= field.type() == Field.Type.TEXT && isMany(field) ? UNORDERED : 0;
    numbers(DefinitionFormat.bit(field.type()), options, sortPosition);
    if (field.type() == Field.Type.TEXT) {
      numbers(definition.textNumber(field));
      items.add(field.weight());
    } else if (field.type() == Field.Type.TAG) {
      numbers(TRIMS_TAGS | (field.has(Field.Option.CASESENSITIVE) ? 1 : 0));
      items.add(Bytes.of(String.valueOf(field.separator())));
    } else if (field.type() == Field.Type.VECTOR) {
      vector(field.vectorSpec(), isMany(field));
    }
  }

  private void vector(VectorSpec spec, boolean many) {
    boolean graph = spec.algorithm() == VectorSpec.Algorithm.HNSW;
    numbers(spec.bytes());
    if (graph) {
      numbers(DefinitionFormat.TIERED, 1);
    }
    numbers(
        0, spec.type().ordinal(), spec.dimensions(), spec.metric().ordinal(), many ? 1 : 0, BLOCK);
    if (graph) {
      numbers(spec.links(), spec.efConstruction(), spec.efRuntime());
    } else {
      numbers(BLOCK);
    }
  }

  private void optional(@Nullable String text) {
    numbers(text == null ? 0 : 1);
    if (text != null) {
      name(text);
    }
  }

  private void names(Collection<String> names) {
    numbers(names.size());
    names.forEach(this::name);
  }

  private void name(String text) {
    items.add(Bytes.of(text + "\0"));
  }

  private void numbers(long... numbers) {
    for (long number : numbers) {
      items.add(number);
    }
  }
}
