package dev.vesper.engine.check;

/** The moment at which a command is checked, which decides the rules that it meets. */
public enum Stage {
  /** A client has sent it, to be run or queued. */
  ARRIVAL,
  /** The same, before a cluster chooses its node. A refusal leaves no trace. */
  ROUTING,
  /** EXEC is about to run the queue that it is in. */
  EXEC,
  /** Its turn in that queue has come. */
  QUEUED,
  SCRIPT
}
