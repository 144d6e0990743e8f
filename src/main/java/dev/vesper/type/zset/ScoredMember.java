package dev.vesper.type.zset;

import dev.vesper.bytes.Bytes;

/** An element of a sorted set. */
public record ScoredMember(Bytes member, double score) implements Comparable<ScoredMember> {
  /** By score, in which the two zeros are equal, and then by member. */
  @Override
  public int compareTo(ScoredMember other) {
    return score < other.score ? -1 : score > other.score ? 1 : member.compareTo(other.member);
  }
}
