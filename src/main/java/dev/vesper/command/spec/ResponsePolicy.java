package dev.vesper.command.spec;

/** How the replies that several nodes give to one command become one. */
public enum ResponsePolicy {
  /** They say the same. */
  FIRST,
  /** Each has the values of its own keys, which go back in the order of all keys. */
  BY_KEY,
  SUM,
  LEAST,
  /** The elements of all arrays, each once. */
  UNION,
  /** One that is not null, at random. */
  ANY,
  /** It is enough that one node could do it. */
  BEST,
  /** The command merges them itself: see {@link Gathering}. */
  GATHER
}
