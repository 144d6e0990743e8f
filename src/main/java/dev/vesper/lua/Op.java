package dev.vesper.lua;

/**
 * The instructions. Each is four ints: the operation and its operands a, b and c.
 *
 * <p>Below, R is a register, and V is a register or, if negative, the constant at its complement. A
 * count of {@link #ALL} takes the values up to the top that the instruction before has left.
 */
public final class Op {
  public static final int WIDTH = 4;
  public static final int ALL = -1;

  /** Constants up to this length are interned, as a table finds the very same string sooner. */
  public static final int LONGEST_NAME = 32;

  public static final int MOVE = 0; // R[a] = V[b]
  public static final int NEW_CELL = 1; // R[a] = a cell that holds R[a]
  public static final int GET_CELL = 2; // R[a] = what cell R[b] holds
  public static final int SET_CELL = 3; // cell R[a] holds V[b]
  public static final int GET_UPVALUE = 4; // R[a] = upvalue b
  public static final int SET_UPVALUE = 5; // upvalue a = V[b]
  public static final int GET_GLOBAL = 6; // R[a] = globals[V[b]]
  public static final int SET_GLOBAL = 7; // globals[V[a]] = V[b]
  public static final int GET = 8; // R[a] = V[b][V[c]]
  public static final int SET = 9; // V[a][V[b]] = V[c]
  public static final int METHOD = 10; // R[a + 1] = V[b], R[a] = V[b][V[c]]
  public static final int NEW_TABLE = 11; // R[a] = a table for b items and c fields
  public static final int SET_LIST = 12; // R[a][c...] = the b values after R[a]
  public static final int ADD = 13; // R[a] = V[b] + V[c], and so on
  public static final int SUBTRACT = 14;
  public static final int MULTIPLY = 15;
  public static final int DIVIDE = 16;
  public static final int MODULO = 17;
  public static final int POWER = 18;
  public static final int NEGATE = 19; // R[a] = -V[b], and so on
  public static final int NOT = 20;
  public static final int LENGTH = 21;
  public static final int CONCAT =
      22; // R[a] = the values from R[b], joined; V[c] has their origins
  public static final int JUMP = 23; // forward to a
  public static final int LOOP = 24; // back to a
  public static final int IF = 25; // to a if V[b] is true
  public static final int UNLESS = 26;
  public static final int IF_EQUAL = 27; // to a if V[b] == V[c], and so on
  public static final int UNLESS_EQUAL = 28;
  public static final int IF_LESS = 29;
  public static final int UNLESS_LESS = 30;
  public static final int IF_AT_MOST = 31;
  public static final int UNLESS_AT_MOST = 32;
  public static final int CALL = 33; // c values from R[a] = R[a](the b values after it)
  public static final int TAIL_CALL = 34; // as CALL, but a closure takes over the frame
  public static final int RETURN = 35; // the b values from R[a]
  public static final int FOR_START = 36; // checks R[b...] (start, limit, step), then to a
  public static final int FOR_LOOP = 37; // steps R[b]; if within the limit, R[b + 3] = R[b], to a
  public static final int ITERATE = 38; // c values from R[b + 3] = R[b](R[b + 1], R[b + 2])
  public static final int ITERATE_LOOP = 39; // unless R[b + 3] is nil: R[b + 2] = it, to a
  public static final int CLOSURE = 40; // R[a] = a closure of the prototype V[b]
  public static final int VARARGS = 41; // c values from R[a] = ...
  public static final int VARARGS_TABLE = 42; // R[a] = {n = count, ...}

  static final int COUNT = 43;

  private Op() {}

  static boolean calculates(int op) {
    return op >= ADD && op <= NEGATE;
  }

  static boolean compares(int op) {
    return op >= IF_EQUAL && op <= UNLESS_AT_MOST;
  }

  /** Whether operand a is a place to go to. */
  static boolean jumps(int op) {
    return (op >= JUMP && op <= UNLESS_AT_MOST)
        || op == FOR_START
        || op == FOR_LOOP
        || op == ITERATE_LOOP;
  }

  /** Whether a conditional jump is an IF, and not an UNLESS. */
  static boolean jumpsIfTrue(int op) {
    return (op - IF) % 2 == 0;
  }
}
