package dev.vesper.type;

/** The first release of Redis that has a place for a value, where that is later than 7.4. */
public enum Novelty {
  NONE,
  REDIS_8_6,
  REDIS_8_8
}
