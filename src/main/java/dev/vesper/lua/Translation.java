package dev.vesper.lua;

/** A function, or one of its loops, as JVM bytecode. */
abstract class Translation {
  /**
   * Runs the frame from its next instruction, which is the first of the function or of a loop.
   *
   * @return true if the interpreter is to go on with the frame; false if another frame is on top or
   *     the budget is spent
   */
  abstract boolean run(Instructions instructions, Frame frame);
}
