package dev.vesper.search.match;

import dev.vesper.search.index.Doc;
import dev.vesper.search.index.DocTable;
import org.jspecify.annotations.Nullable;

/** The nodes for which every document is a candidate. */
final class Everywhere extends Matcher {
  private final DocTable docs;
  private final @Nullable Matcher child;
  private final boolean negates;

  private Everywhere(DocTable docs, @Nullable Matcher child, boolean negates) {
    this.docs = docs;
    this.child = child;
    this.negates = negates;
  }

  static Matcher all(DocTable docs) {
    return new Everywhere(docs, null, false);
  }

  static Matcher not(DocTable docs, Matcher child) {
    return new Everywhere(docs, child, true);
  }

  static Matcher maybe(DocTable docs, Matcher child) {
    return new Everywhere(docs, child, false);
  }

  @Override
  int candidate(int from) {
    int id = docs.skipGaps(from);
    return id < docs.end() ? id : END;
  }

  @Override
  boolean matches(Doc doc) {
    return !negates || child == null || !child.matches(doc);
  }

  @Override
  double score(Doc doc) {
    if (child == null) {
      return 1;
    }
    return !negates && child.matches(doc) ? child.score(doc) : 0;
  }

  @Override
  int count() {
    return negates ? -1 : docs.size();
  }

  @Override
  boolean isFlat() {
    return child == null || negates;
  }
}
