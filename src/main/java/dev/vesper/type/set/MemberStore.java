package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Store;

/** One encoding of a set. */
sealed interface MemberStore extends Store<Bytes> permits IntSet, PackedMembers, MemberTable {
  boolean contains(Bytes member);

  /** Whether the set may keep this encoding when the member is added. */
  boolean accepts(Bytes member, EncodingLimits limits);

  boolean add(Bytes member);

  boolean remove(Bytes member);

  MemberStore copy();
}
