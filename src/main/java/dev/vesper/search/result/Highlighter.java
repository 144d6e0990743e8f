package dev.vesper.search.result;

import dev.vesper.search.schema.Field;
import dev.vesper.search.text.Tokenizer;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.List;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** HIGHLIGHT and SUMMARIZE. They split the text again, so the index needs no offsets. */
final class Highlighter {
  private record Token(int start, int end, boolean hit) {}

  private record Fragment(int from, int to, int hits) {}

  private @Nullable List<String> highlighted;
  private @Nullable List<String> summarized;
  private String open = "<b>";
  private String close = "</b>";
  private int fragments = 3;
  private int length = 20;
  private String separator = "... ";

  void readHighlight(Words words) {
    highlighted = words.take("FIELDS") ? words.counted("HIGHLIGHT").rest() : List.of();
    if (words.take("TAGS")) {
      open = words.text("HIGHLIGHT");
      close = words.text("HIGHLIGHT");
    }
  }

  void readSummarize(Words words) {
    summarized = words.take("FIELDS") ? words.counted("SUMMARIZE").rest() : List.of();
    while (true) {
      if (words.take("FRAGS")) {
        fragments = words.count("SUMMARIZE");
      } else if (words.take("LEN")) {
        length = Math.max(1, words.count("SUMMARIZE"));
      } else if (words.take("SEPARATOR")) {
        separator = words.text("SUMMARIZE");
      } else {
        return;
      }
    }
  }

  boolean isAsked() {
    return highlighted != null || summarized != null;
  }

  private static boolean names(@Nullable List<String> fields, Field field) {
    return fields != null && (fields.isEmpty() || fields.contains(field.name()));
  }

  String apply(Field field, String text, Predicate<String> isHit, Work work) {
    boolean marks = names(highlighted, field);
    if (!marks && !names(summarized, field)) {
      return text;
    }
    List<Token> tokens = new ArrayList<>();
    Tokenizer tokenizer = new Tokenizer(text);
    for (String word = tokenizer.next(); word != null; word = tokenizer.next()) {
      boolean hit = isHit.test(word);
      work.keep(32L + (hit ? 2L * (open.length() + close.length() + separator.length()) : 0));
      tokens.add(new Token(tokenizer.start(), tokenizer.end(), hit));
    }
    work.keep(-32L * tokens.size());
    if (!names(summarized, field) || tokens.isEmpty()) {
      return mark(text, 0, text.length(), tokens, marks);
    }
    List<Fragment> best = fragments(tokens);
    if (best.isEmpty()) {
      return text.substring(0, tokens.get(Math.min(tokens.size(), length) - 1).end());
    }
    StringBuilder summary = new StringBuilder();
    for (Fragment fragment : best) {
      List<Token> part = tokens.subList(fragment.from(), fragment.to());
      int end = fragment.to() == tokens.size() ? text.length() : part.get(part.size() - 1).end();
      summary
          .append(mark(text, part.get(0).start(), end, part, marks).replaceAll("\\s+", " "))
          .append(separator);
    }
    return summary.toString();
  }

  /** Windows around the hits: those with the most, in the order of the text. */
  private List<Fragment> fragments(List<Token> tokens) {
    List<Fragment> all = new ArrayList<>();
    for (int at = 0, covered = 0; at < tokens.size(); at++) {
      if (at >= covered && tokens.get(at).hit()) {
        int from = Math.max(covered, at - length / 2);
        covered = (int) Math.min(tokens.size(), (long) from + length);
        all.add(
            new Fragment(
                from,
                covered,
                (int) tokens.subList(from, covered).stream().filter(Token::hit).count()));
      }
    }
    return all.stream()
        .sorted(Comparator.comparingInt(each -> -each.hits()))
        .limit(fragments)
        .sorted(Comparator.comparingInt(Fragment::from))
        .toList();
  }

  private String mark(String text, int from, int to, List<Token> tokens, boolean marks) {
    StringBuilder out = new StringBuilder();
    int at = from;
    for (Token token : tokens) {
      if (marks && token.hit()) {
        out.append(text, at, token.start())
            .append(open)
            .append(text, token.start(), token.end())
            .append(close);
        at = token.end();
      }
    }
    return out.append(text, at, to).toString();
  }
}
