package dev.vesper.search.match;

import dev.vesper.command.CommandException;
import dev.vesper.search.index.Doc;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import java.util.stream.Stream;

/** How a match is scored. */
public enum Scorer {
  BM25STD,
  BM25STD_TANH,
  TFIDF,
  TFIDF_DOCNORM,
  DISMAX,
  DOCSCORE;

  private static final double TANH_FACTOR = 4;

  static Scorer named(String name) {
    if (name.equals("BM25") || name.equals("HAMMING") || name.equals("BM25STD.NORM")) {
      throw Words.unsupported("The scorer " + name);
    }
    return Stream.of(values())
        .filter(each -> each.name().replace('_', '.').equals(name))
        .findAny()
        .orElseThrow(() -> CommandException.of("No such scorer " + Texts.clip(name)));
  }

  boolean isBm25() {
    return this == BM25STD || this == BM25STD_TANH;
  }

  /** How rare a word is that so many of all documents have. */
  double idf(int having, int all) {
    if (isBm25()) {
      return Math.log(1 + (all - having + 0.5) / (having + 0.5));
    }
    return this == DISMAX ? 1 : Math.getExponent(1 + (all + 1.0) / having);
  }

  double total(Matcher root, Doc doc) {
    return switch (this) {
      case BM25STD -> doc.score() * root.score(doc);
      case BM25STD_TANH -> Math.tanh(doc.score() * root.score(doc) / TANH_FACTOR);
      case TFIDF ->
          doc.score() * root.score(doc) / Math.max(1, doc.greatestFrequency()) / root.spread(doc);
      case TFIDF_DOCNORM ->
          doc.score() * root.score(doc) / Math.max(1, doc.length()) / root.spread(doc);
      case DISMAX -> root.score(doc);
      case DOCSCORE -> doc.score();
    };
  }
}
