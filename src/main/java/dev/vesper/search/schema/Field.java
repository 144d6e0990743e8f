package dev.vesper.search.schema;

import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import java.util.EnumSet;
import java.util.Objects;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * One field of a schema.
 *
 * @param place its position in the schema
 * @param separator of a TAG's values, or zero for none
 */
public record Field(
    int place,
    String name,
    Source source,
    Type type,
    Set<Option> options,
    double weight,
    char separator,
    @Nullable VectorSpec vector) {
  /** What it holds. */
  public enum Type {
    TEXT,
    NUMERIC,
    GEO,
    TAG,
    VECTOR
  }

  /** In the order in which FT.INFO lists them. */
  public enum Option {
    CASESENSITIVE,
    SORTABLE,
    UNF,
    NOSTEM,
    NOINDEX,
    WITHSUFFIXTRIE,
    INDEXEMPTY,
    INDEXMISSING
  }

  public boolean has(Option option) {
    return options.contains(option);
  }

  public VectorSpec vectorSpec() {
    return Objects.requireNonNull(vector);
  }

  static Field parse(Words words, int place, boolean json) {
    String path = words.text("SCHEMA");
    String name = words.take("AS") ? words.text("AS") : path;
    if (!words.hasNext()) {
      throw CommandException.of("Field `" + Texts.clip(name) + "` does not have a type");
    }
    Type type =
        switch (words.keyword()) {
          case "TEXT" -> Type.TEXT;
          case "NUMERIC" -> Type.NUMERIC;
          case "GEO" -> Type.GEO;
          case "TAG" -> Type.TAG;
          case "VECTOR" -> Type.VECTOR;
          case "GEOSHAPE" -> throw Words.unsupported("GEOSHAPE");
          default ->
              throw CommandException.of("Invalid field type for field `" + Texts.clip(name) + "`");
        };
    VectorSpec vector = type == Type.VECTOR ? VectorSpec.parse(words) : null;
    Set<Option> options = EnumSet.noneOf(Option.class);
    double weight = 1;
    char separator = json ? 0 : ',';
    while (true) {
      Option option = option(words.peek(), type);
      if (option != null) {
        words.keyword();
        options.add(option);
      } else if (type == Type.TEXT && words.take("WEIGHT")) {
        weight = words.number("weight");
      } else if (type == Type.TEXT && words.take("PHONETIC")) {
        throw Words.unsupported("PHONETIC");
      } else if (type == Type.TAG && words.take("SEPARATOR")) {
        String given = words.text("SEPARATOR");
        if (given.length() != 1) {
          throw CommandException.of(
              "Tag separator must be a single character. Got `" + Texts.clip(given) + "`");
        }
        separator = given.charAt(0);
      } else {
        break;
      }
    }
    if (options.contains(Option.SORTABLE)
        && (json || type == Type.NUMERIC || options.contains(Option.CASESENSITIVE))) {
      options.add(Option.UNF);
    }
    if (options.contains(Option.NOINDEX) && options.contains(Option.INDEXMISSING)) {
      throw CommandException.of(
          "'Field cannot be defined with both `NOINDEX` and `INDEXMISSING` `"
              + Texts.clip(name)
              + "` '");
    }
    return new Field(place, name, Source.of(path, json), type, options, weight, separator, vector);
  }

  private static @Nullable Option option(String word, Type type) {
    boolean fits =
        switch (word) {
          case "INDEXMISSING" -> true;
          case "SORTABLE", "UNF", "NOINDEX" -> type != Type.VECTOR;
          case "WITHSUFFIXTRIE", "INDEXEMPTY" -> type == Type.TEXT || type == Type.TAG;
          case "NOSTEM" -> type == Type.TEXT;
          case "CASESENSITIVE" -> type == Type.TAG;
          default -> false;
        };
    return fits ? Option.valueOf(word) : null;
  }

  void addWords(Effect out) {
    out.and(source.text()).and("AS").and(name).and(type.name());
    if (type == Type.TEXT) {
      out.and("WEIGHT").and(Doubles.format(weight));
    } else if (type == Type.TAG) {
      out.and("SEPARATOR").and(String.valueOf(separator));
    } else if (vector != null) {
      vector.addWords(out);
    }
    options.forEach(option -> out.and(option.name()));
  }
}
