package dev.vesper.lua;

import java.util.Arrays;

/**
 * Which registers a translation keeps in the JVM's local variables, before each instruction.
 *
 * <p>A register is <i>known</i> if it is sure to hold a number, and then its copy is read without a
 * check. An operator leaves to the interpreter all but numbers, so past one its operands are known
 * as well as its result. A known register is <i>unsaved</i> if only the copy may be up to date,
 * which lasts until an instruction needs the frame. A set is a bit for each of the first registers.
 */
final class KnownNumbers {
  static final int REGISTERS = Long.SIZE - 1;

  private static final long UNREACHED = -1;

  private final Prototype prototype;
  private final int[] code;
  private final int from;
  private final int to;
  private final long[] known;
  private final long[] unsaved;

  KnownNumbers(Prototype prototype, int from, int to) {
    this.prototype = prototype;
    this.code = prototype.code;
    this.from = from;
    this.to = to;
    known = new long[(to - from) / Op.WIDTH];
    unsaved = new long[known.length];
    Arrays.fill(known, 1, known.length, UNREACHED);
    settle(known, (pc, next) -> known(next) & knownAfter(pc));
    settle(unsaved, (pc, next) -> unsaved(next) | (unsavedAfter(pc) & known(next)));
  }

  boolean isReached(int pc) {
    return known(pc) != UNREACHED;
  }

  long known(int pc) {
    return covers(pc) ? known[(pc - from) / Op.WIDTH] : 0;
  }

  long unsaved(int pc) {
    return covers(pc) ? unsaved[(pc - from) / Op.WIDTH] : 0;
  }

  boolean covers(int pc) {
    return pc >= from && pc < to;
  }

  /** False only for a constant of another type. */
  boolean mayBeNumber(int operand) {
    return operand >= 0 || prototype.constants[~operand] instanceof Double;
  }

  /** Whether the operand is known, or a constant that is a number. */
  boolean isNumber(int pc, int operand) {
    return operand < 0 ? mayBeNumber(operand) : (known(pc) & bit(operand)) != 0;
  }

  /** Whether the instruction works on the copies alone. */
  boolean isPure(int pc) {
    int op = code[pc];
    int b = code[pc + 2];
    int c = code[pc + 3];
    if (Op.calculates(op)) {
      return mayBeNumber(b) && mayBeNumber(c);
    } else if (Op.compares(op)) {
      return isNumber(pc, b) && isNumber(pc, c);
    }
    return op == Op.MOVE ? isNumber(pc, b) : op == Op.JUMP || op == Op.LOOP || op == Op.FOR_LOOP;
  }

  /** What must be saved after the instruction, because one that may follow does not know it. */
  long lostAfter(int pc) {
    long lost = 0;
    for (int next : successors(pc)) {
      // The registers of a loop's body are dead at its end.
      long live = covers(next) && code[next] == Op.FOR_LOOP ? below(code[next + 2] + 3) : -1;
      lost |= unsavedAfter(pc) & live & ~known(next);
    }
    return lost;
  }

  private long knownAfter(int pc) {
    int op = code[pc];
    int a = code[pc + 1];
    int b = code[pc + 2];
    long set = known(pc);
    if (Op.calculates(op) && isPure(pc)) {
      return set | bit(a) | bit(b) | bit(code[pc + 3]);
    }
    return switch (op) {
      case Op.MOVE -> isPure(pc) ? set | bit(a) : set & ~bit(a);
      case Op.FOR_START -> (set & below(b)) | bit(b) | bit(b + 1) | bit(b + 2);
      case Op.FOR_LOOP -> (set & below(b)) | bit(b) | bit(b + 1) | bit(b + 2) | bit(b + 3);
      case Op.ITERATE, Op.ITERATE_LOOP -> set & below(b);
      case Op.CONCAT -> set & below(b) & ~bit(a);
      case Op.METHOD, Op.CALL, Op.TAIL_CALL, Op.VARARGS -> set & below(a);
      case Op.SET, Op.SET_CELL, Op.SET_UPVALUE, Op.SET_GLOBAL, Op.SET_LIST -> set;
      default -> Op.jumps(op) ? set : set & ~bit(a);
    };
  }

  private long unsavedAfter(int pc) {
    int b = code[pc + 2];
    if (!isPure(pc)) {
      return 0;
    } else if (code[pc] == Op.FOR_LOOP) {
      return (unsaved(pc) & below(b + 3)) | bit(b) | bit(b + 3);
    }
    return unsaved(pc) | (Op.jumps(code[pc]) ? 0 : bit(code[pc + 1]));
  }

  private int[] successors(int pc) {
    int op = code[pc];
    if (op == Op.JUMP || op == Op.LOOP || op == Op.FOR_START) {
      return new int[] {code[pc + 1]};
    } else if (Op.jumps(op)) {
      return new int[] {code[pc + 1], pc + Op.WIDTH};
    }
    return op == Op.RETURN ? new int[0] : new int[] {pc + Op.WIDTH};
  }

  /** The set of an instruction, once one that can come before it is taken into account. */
  private interface Flow {
    long into(int pc, int next);
  }

  private void settle(long[] sets, Flow flow) {
    for (boolean changed = true; changed; ) {
      changed = false;
      for (int pc = from; pc < to; pc += Op.WIDTH) {
        for (int next : successors(pc)) {
          if (isReached(pc) && covers(next)) {
            long set = flow.into(pc, next);
            changed |= set != sets[(next - from) / Op.WIDTH];
            sets[(next - from) / Op.WIDTH] = set;
          }
        }
      }
    }
  }

  private static long bit(int register) {
    return register >= 0 && register < REGISTERS ? 1L << register : 0;
  }

  private static long below(int register) {
    return bit(register) - 1;
  }
}
