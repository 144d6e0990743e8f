package dev.vesper.search.query;

import dev.vesper.command.CommandException;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.text.Texts;
import dev.vesper.search.text.Tokenizer;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Parses by recursive descent. From dialect 2 a sign or a field applies to the next item, and AND
 * binds tighter than OR. In dialect 1 a run of plain words is one item, OR binds tighter than AND,
 * and a sign applies to all that follows up to the next sign. A stop word parses as null.
 */
public final class QueryParser {
  private static final int MOST_DEPTH = 128;
  private static final int MOST_ITEMS = 16_384;

  private final Scanner in;
  private final FieldClauses clauses;
  private final Set<String> stopWords;
  private int depth;
  private int items;

  private QueryParser(Scanner in, Definition definition, Set<String> stopWords) {
    this.in = in;
    this.clauses = new FieldClauses(in, definition, this::countItem);
    this.stopWords = stopWords;
  }

  public static Query parse(
      String text,
      Definition definition,
      Map<String, String> params,
      int dialect,
      Set<String> stopWords) {
    return new QueryParser(new Scanner(text, params, dialect), definition, stopWords).whole();
  }

  private Query whole() {
    Query query = in.isAtEnd() ? null : expression();
    if (!in.isAtEnd()) {
      throw in.syntax();
    } else if (query != null && query.children().stream().anyMatch(QueryParser::hasNearest)) {
      throw in.fault("Syntax error: KNN must come last, after the whole filter,");
    }
    return query == null ? new Query.Constant(false) : query;
  }

  private static boolean hasNearest(Query query) {
    return (query instanceof Query.Near near && near.k() >= 0)
        || query.children().stream().anyMatch(QueryParser::hasNearest);
  }

  private void countItem() {
    if (++items > MOST_ITEMS) {
      throw CommandException.of("A query is limited to " + MOST_ITEMS + " items");
    }
  }

  private @Nullable Query expression() {
    Query query = in.dialect == 1 ? all(() -> any(this::item), "") : any(() -> all(this::item, ""));
    if (in.dialect > 1 && in.take("=>")) {
      return clauses.vectors().nearest(query == null ? new Query.Constant(false) : query);
    }
    return query;
  }

  private @Nullable Query any(Supplier<@Nullable Query> part) {
    List<Query> parts = new ArrayList<>();
    do {
      add(parts, part.get());
    } while (in.peek() == '|' && in.take("|"));
    return parts.size() > 1 ? new Query.Or(parts) : only(parts);
  }

  private @Nullable Query all(Supplier<@Nullable Query> part, String stops) {
    List<Query> parts = new ArrayList<>();
    do {
      add(parts, part.get());
    } while (!in.isAtEnd() && (")|=" + stops).indexOf(in.here()) < 0);
    return parts.size() > 1 ? new Query.And(parts, false) : only(parts);
  }

  private static void add(List<Query> parts, @Nullable Query part) {
    if (part != null) {
      parts.add(part);
    }
  }

  private static @Nullable Query only(List<Query> parts) {
    return parts.isEmpty() ? null : parts.get(0);
  }

  private @Nullable Query item() {
    countItem();
    if (++depth > MOST_DEPTH) {
      throw CommandException.of("A query is limited to " + MOST_DEPTH + " levels of nesting");
    }
    Query query = bareItem();
    depth--;
    if (in.isAt("=>{") || in.isAt("=> {")) {
      in.expect("=>");
      return query == null ? skipAttributes() : clauses.tuned(query);
    }
    return query;
  }

  private @Nullable Query skipAttributes() {
    clauses.tuned(new Query.Constant(false));
    return null;
  }

  private @Nullable Query bareItem() {
    char first = in.peek();
    if (in.takeHere('-') || in.takeHere('~')) {
      Query child = in.dialect == 1 ? all(() -> any(this::item), "-~") : item();
      return child == null ? null : first == '-' ? new Query.Not(child) : new Query.Maybe(child);
    } else if (in.takeHere('(')) {
      Query inner = expression();
      in.peek();
      in.expect(")");
      return inner;
    } else if (in.takeHere('@')) {
      return clauses.clause(this::scoped);
    } else if (in.dialect > 1 && in.take("ismissing(")) {
      return clauses.missing();
    } else if (first == '"' || first == '\'') {
      return phrase(in.quoted());
    } else if (first == '%') {
      return fuzzy();
    } else if (in.dialect > 1 && in.isAt("w'")) {
      return clauses.wildcard(true);
    } else if (in.takeHere('*')) {
      if (!in.isAtWord()) {
        return new Query.Constant(true);
      }
      String text = Texts.lower(in.word());
      return new Query.Pattern(in.takeHere('*') ? Query.Shape.INFIX : Query.Shape.SUFFIX, text, 0);
    }
    return in.dialect == 1 ? run() : word();
  }

  /** What a TEXT field's name applies to. */
  private @Nullable Query scoped() {
    Query first = item();
    if (in.dialect > 1) {
      return first;
    }
    List<Query> parts = new ArrayList<>();
    add(parts, first);
    while (in.peek() == '|' && in.ahead(in.ahead(1) == ' ' ? 2 : 1) != '@' && in.take("|")) {
      add(parts, item());
    }
    return parts.size() > 1 ? new Query.Or(parts) : only(parts);
  }

  private @Nullable Query run() {
    List<Query> words = new ArrayList<>();
    Query word = word();
    add(words, word);
    while (!(word instanceof Query.Pattern) && in.peek() != 0 && in.isAtWord() && !isAtPrefix()) {
      countItem();
      word = word();
      add(words, word);
    }
    return words.size() > 1 ? new Query.And(words, false) : only(words);
  }

  private boolean isAtPrefix() {
    int length = 0;
    while (Tokenizer.isWordPart(in.ahead(length))) {
      length++;
    }
    return in.ahead(length) == '*';
  }

  private @Nullable Query word() {
    String text = Texts.lower(in.word());
    if (in.takeHere('*')) {
      return new Query.Pattern(Query.Shape.PREFIX, text, 0);
    }
    return stopWords.contains(text) ? null : new Query.Word(text, true);
  }

  private Query fuzzy() {
    int edits = 0;
    while (edits < 3 && in.takeHere('%')) {
      edits++;
    }
    String text = Texts.lower(in.word());
    in.expect("%".repeat(edits));
    return new Query.Pattern(Query.Shape.FUZZY, text, edits);
  }

  private @Nullable Query phrase(String text) {
    if (text.isEmpty()) {
      return new Query.Word("", false);
    }
    List<Query> words = new ArrayList<>();
    Tokenizer tokenizer = new Tokenizer(text);
    for (String word = tokenizer.next(); word != null; word = tokenizer.next()) {
      countItem();
      add(words, stopWords.contains(word) ? null : new Query.Word(word, false));
    }
    return words.size() > 1 ? new Query.And(words, true) : only(words);
  }
}
