package dev.vesper.command.spec;

import java.util.List;

/** What a command does to a key, which decides the permission that it needs. */
public enum KeyAccess {
  /** Reads the value. */
  READS("RO access"),
  /** Reads only facts about the value, such as its length. */
  INSPECTS("RO"),
  /** Adds to the value. */
  INSERTS("RW insert"),
  UPDATES("RW update"),
  /** Removes from the value. */
  DELETES("RW delete"),
  UPDATES_AND_DELETES("RW update delete"),
  READS_AND_INSERTS("RW access insert"),
  READS_AND_UPDATES("RW access update"),
  READS_AND_DELETES("RW access delete"),
  /** Reads the value, and may change how it is stored. */
  READS_AND_CACHES("RW access"),
  /** Replaces the value. */
  OVERWRITES("OW update"),
  /** Sets the key only if it is missing. */
  CREATES("OW insert"),
  /** Removes the key. */
  REMOVES("RM delete"),
  /** May read and update, as the options say. */
  VARIES("RW access update variable_flags"),
  /** Removes the key, and may compare its value first. */
  MAY_READ_AND_DELETES("RW delete variable_flags"),
  /** Is no key, but is routed like one. */
  NOT_A_KEY("not_key");

  private final String flags;
  private final boolean reads;
  private final boolean writes;

  KeyAccess(String flags) {
    this.flags = flags;
    this.reads = flags.contains("access");
    this.writes = flags.contains("insert") || flags.contains("update") || flags.contains("delete");
  }

  public boolean needsRead() {
    return reads;
  }

  public boolean needsWrite() {
    return writes;
  }

  /** The flags of a key specification, as COMMAND gives them. */
  public List<String> flags() {
    return List.of(flags.split(" ", -1));
  }
}
