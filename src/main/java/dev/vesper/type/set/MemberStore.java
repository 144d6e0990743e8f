package dev.vesper.type.set;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Store;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** One encoding of a set. */
sealed interface MemberStore extends Store<Bytes> permits IntSet, PackedMembers, MemberTable {
  boolean contains(Bytes member);

  /** Of up to 64 members, chosen by the bits of a mask, those that are there. */
  default long containsEach(byte[][] members, long chosen) {
    long found = 0;
    for (long rest = chosen; rest != 0; rest &= rest - 1) {
      int i = Long.numberOfTrailingZeros(rest);
      found |= contains(Bytes.wrap(members[i])) ? 1L << i : 0;
    }
    return found;
  }

  /** Whether the set may keep this encoding when the member is added. */
  boolean accepts(Bytes member, EncodingLimits limits);

  boolean add(Bytes member);

  boolean remove(Bytes member);

  /** Each member in an array that never changes, and that another set may therefore keep. */
  default Iterable<byte[]> arrays() {
    List<byte[]> copies = new ArrayList<>(size());
    visitKeys((array, at, length) -> copies.add(Arrays.copyOfRange(array, at, at + length)));
    return copies;
  }

  MemberStore copy();
}
