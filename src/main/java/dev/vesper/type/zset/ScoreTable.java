package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import dev.vesper.type.table.ScoreTree;
import dev.vesper.type.table.TableStore;
import java.util.Iterator;

/** A large sorted set: the same elements in a table, by member, and in a tree, by score. */
final class ScoreTable extends TableStore<ScoredMember> implements ScoreStore {
  private final ScoreTree tree;

  ScoreTable(Iterable<ScoredMember> elements) {
    super(new ElementTable(Layout.SCORED));
    tree = new ScoreTree(Layout.SCORED);
    elements.forEach(element -> put(element.member(), element.score()));
  }

  /** Of a table and a tree that hold the same elements. */
  ScoreTable(ElementTable table, ScoreTree tree) {
    super(table);
    this.tree = tree;
  }

  @Override
  protected ScoredMember decode(byte[] element) {
    return new ScoredMember(Layout.SCORED.key(element), Layout.score(element));
  }

  @Override
  public double score(Bytes member) {
    byte[] element = table.get(member);
    return element == null ? Double.NaN : Layout.score(element);
  }

  @Override
  public double put(Bytes member, double score) {
    byte[] own = table.getUnshared(member);
    byte[] old = own == null ? table.get(member) : own;
    double oldScore = old == null ? Double.NaN : Layout.score(old);
    if (oldScore == score) {
      return oldScore;
    } else if (old != null) {
      tree.remove(oldScore, old);
    }
    byte[] element = own == null ? Layout.scored(member, score) : own;
    if (own == null) {
      table.put(element);
    } else {
      Layout.setScore(own, score);
    }
    tree.add(score, element);
    return oldScore;
  }

  @Override
  public boolean remove(Bytes member) {
    byte[] old = table.remove(member);
    if (old != null) {
      tree.remove(Layout.score(old), old);
    }
    return old != null;
  }

  @Override
  public int rank(Bytes member) {
    double score = score(member);
    return Double.isNaN(score) ? -1 : tree.rank(score, member, false);
  }

  @Override
  public int countBelow(double score, boolean inclusive) {
    return tree.rank(score, null, inclusive);
  }

  @Override
  public Ranks ranks(LexBound min, LexBound max, boolean reverse) {
    return new Ranks(rankOf(min, false), rankOf(max, true));
  }

  private int rankOf(LexBound bound, boolean upper) {
    return switch (bound.kind()) {
      case LOWEST -> 0;
      case HIGHEST -> size();
      case INCLUSIVE -> tree.rank(ScoreTree.ANY_SCORE, bound.member(), upper);
      case EXCLUSIVE -> tree.rank(ScoreTree.ANY_SCORE, bound.member(), !upper);
    };
  }

  @Override
  public Iterator<ScoredMember> iterator() {
    return range(0, size(), false);
  }

  @Override
  public Iterator<ScoredMember> range(int from, int to, boolean reverse) {
    return decoding(tree.range(from, to, reverse));
  }

  @Override
  public void visit(int from, int to, boolean reverse, ScoreSink sink) {
    for (Iterator<byte[]> elements = tree.range(from, to, reverse); elements.hasNext(); ) {
      byte[] element = elements.next();
      sink.accept(element, 0, Layout.SCORED.keyLength(element), Layout.score(element));
    }
  }

  @Override
  public void scores(int from, double[] target) {
    tree.scores(from, target);
  }

  @Override
  public void removeRange(int from, int to) {
    tree.range(from, to, false)
        .forEachRemaining(element -> table.remove(Layout.SCORED.key(element)));
    tree.removeRange(from, to);
  }

  /** Clients know the large encoding by this name. */
  @Override
  public String encoding() {
    return "skiplist";
  }

  @Override
  public long memoryUsage() {
    return table.memoryUsage() + tree.memoryUsage();
  }

  @Override
  public long displaced() {
    return table.displaced() + tree.displaced();
  }

  @Override
  public ScoreTable copy() {
    return new ScoreTable(table.copy(), tree.copy());
  }
}
