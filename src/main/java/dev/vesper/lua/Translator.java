package dev.vesper.lua;

import static dev.vesper.lua.Bytecode.BODY;
import static dev.vesper.lua.Bytecode.CALLEE;
import static dev.vesper.lua.Bytecode.FRAME;
import static dev.vesper.lua.Bytecode.INSTRUCTIONS;
import static dev.vesper.lua.Bytecode.VERDICT;

import java.util.HashMap;
import java.util.Map;
import java.util.Objects;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import org.jspecify.annotations.Nullable;
import org.objectweb.asm.Label;
import org.objectweb.asm.Opcodes;

/**
 * Writes one {@link Translation}.
 *
 * <p>Jumps, and operators on numbers, become the JVM's own. Any other instruction becomes a call of
 * its method in {@link Instructions}, with constant operands. The code can bring the frame up to
 * date and stop before any instruction, and does so to leave a rare case to the interpreter.
 */
final class Translator implements Opcodes {
  private final Prototype prototype;
  private final int from;
  private final int to;
  private final KnownNumbers known;
  private final Bytecode out = new Bytecode();
  private final Map<Integer, Label> labels = new HashMap<>();

  /** By the instruction that the interpreter takes over at. */
  private final Map<Integer, Label> exits = new TreeMap<>();

  private final Label declined = new Label();
  private final Label stop = new Label();

  /** The instruction in hand, and the one after it. */
  private int pc;

  private int next;

  /** Of the instructions between two places. */
  Translator(Prototype prototype, int from, int to) {
    this.prototype = prototype;
    this.from = from;
    this.to = to;
    this.known = new KnownNumbers(prototype, from, to);
  }

  /** Where the translation can be entered: at its start, and at that of each loop. */
  SortedSet<Integer> entrances() {
    SortedSet<Integer> entrances = new TreeSet<>();
    entrances.add(from);
    for (int at = from; at < to; at += Op.WIDTH) {
      int op = prototype.code[at];
      if ((op == Op.LOOP || op == Op.FOR_LOOP || op == Op.ITERATE_LOOP) && known.isReached(at)) {
        entrances.add(prototype.code[at + 1]);
      }
    }
    return entrances;
  }

  /** Null if it would be too long. */
  byte @Nullable [] classFile() {
    int[] code = prototype.code;
    for (int entrance : entrances().tailSet(from + 1)) {
      enter(entrance);
    }
    for (pc = from; pc < to; pc = next) {
      next = pc + Op.WIDTH;
      if (known.isReached(pc)) {
        out.visitLabel(at(pc));
        out.save(known.isPure(pc) ? 0 : known.unsaved(pc));
        instruction(code[pc], code[pc + 1], code[pc + 2], code[pc + 3]);
      }
    }
    for (Map.Entry<Integer, Label> exit : exits.entrySet()) {
      out.visitLabel(exit.getValue());
      out.save(known.unsaved(exit.getKey()));
      out.setPc(exit.getKey());
      out.answer(true);
    }
    out.visitLabel(declined);
    out.answer(true);
    out.visitLabel(stop);
    return out.finish();
  }

  private void enter(int entrance) {
    Label other = new Label();
    out.getPc();
    out.push(entrance);
    out.visitJumpInsn(IF_ICMPNE, other);
    for (int register = 0; register < KnownNumbers.REGISTERS; register++) {
      if (known.isNumber(entrance, register)) {
        copyNumber(register, declined);
      }
    }
    out.visitJumpInsn(GOTO, at(entrance));
    out.visitLabel(other);
  }

  private void instruction(int op, int a, int b, int c) {
    switch (op) {
      case Op.MOVE -> move(a, b);
      case Op.NEW_CELL -> out.call("newCell", a);
      case Op.GET_CELL -> out.call("getCell", a, b);
      case Op.SET_CELL -> out.call("setCell", a, b);
      case Op.GET_UPVALUE -> out.call("getUpvalue", a, b);
      case Op.SET_UPVALUE -> out.call("setUpvalue", a, b);
      case Op.GET_GLOBAL -> callByName("getGlobal", b, a);
      case Op.SET_GLOBAL -> callOrStop("setGlobal", a, b);
      case Op.GET -> get(a, b, c);
      case Op.SET -> access("set", b, a, b, c);
      case Op.METHOD -> callByName("method", c, a, b);
      case Op.NEW_TABLE -> out.call("newTable", a, b, c);
      case Op.SET_LIST -> callOrStop("setList", a, b, c);
      case Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MODULO, Op.POWER, Op.NEGATE ->
          arithmetic(op, a, b, c);
      case Op.NOT -> out.call("not", a, b);
      case Op.LENGTH -> callOrStop("length", a, b);
      case Op.CONCAT -> callOrStop("concat", a, b, c);
      case Op.JUMP -> {
        out.save(known.lostAfter(pc));
        out.visitJumpInsn(GOTO, at(a));
      }
      case Op.IF, Op.UNLESS -> {
        out.ask("isTrue", b);
        out.visitJumpInsn(op == Op.IF ? IFNE : IFEQ, at(a));
      }
      case Op.IF_EQUAL,
          Op.UNLESS_EQUAL,
          Op.IF_LESS,
          Op.UNLESS_LESS,
          Op.IF_AT_MOST,
          Op.UNLESS_AT_MOST ->
          compare(op, a, b, c);
      case Op.FOR_START -> {
        out.setPc(next);
        out.call("startCounting", b);
        copyLoopState(b, true);
        out.visitJumpInsn(GOTO, at(a));
      }
      case Op.LOOP -> {
        out.save(known.lostAfter(pc));
        repeat(a);
      }
      case Op.FOR_LOOP -> count(a, b);
      case Op.ITERATE -> callOrStop("iterate", b, c);
      case Op.ITERATE_LOOP -> {
        out.call("hasMore", b);
        out.visitJumpInsn(IFEQ, at(next));
        repeat(a);
      }
      case Op.CALL -> callFunction(a, b, c);
      case Op.TAIL_CALL -> callOrStop("tailCall", a, b);
      case Op.RETURN -> {
        out.call("exit", a, b);
        out.visitInsn(IRETURN);
      }
      case Op.CLOSURE -> out.call("closure", a, b);
      case Op.VARARGS -> callOrStop("varargs", a, c);
      case Op.VARARGS_TABLE -> out.call("varargsTable", a);
      default -> throw new IllegalStateException("No instruction has the code " + op);
    }
  }

  private void get(int target, int owner, int key) {
    if (key < 0 && prototype.constants[~key] instanceof String) {
      callByName("getNamed", key, target, owner);
    } else {
      access("get", key, target, owner, key);
    }
  }

  private void callByName(String instruction, int name, int... operands) {
    out.setPc(next);
    out.beginCall(operands);
    String text = (String) Objects.requireNonNull(prototype.constants[~name]);
    if (text.length() <= Op.LONGEST_NAME) {
      out.visitLdcInsn(text);
    } else {
      out.ask("name", name);
    }
    out.invoke(Instructions.class, instruction);
    out.visitJumpInsn(IFEQ, stop);
  }

  private void access(String instruction, int key, int... operands) {
    if (!known.isNumber(pc, key)) {
      callOrStop(instruction, operands);
      return;
    }
    out.setPc(next);
    out.beginCall(operands);
    pushNumber(key, true);
    out.invoke(Frame.class, "asIndex");
    out.invoke(Instructions.class, instruction.concat("At"));
    out.visitJumpInsn(IFEQ, stop);
  }

  private void move(int target, int source) {
    if (known.isNumber(pc, source)) {
      pushNumber(source, true);
      setNumber(target);
    } else {
      out.call("move", target, source);
    }
  }

  private void arithmetic(int op, int target, int left, int right) {
    if (!known.isPure(pc)) {
      callOrStop("arithmetic", op, target, left, right);
      return;
    }
    for (int operand : new int[] {left, right}) {
      if (!known.isNumber(pc, operand)) {
        copyNumber(operand, exit(pc));
      }
    }
    pushNumber(left, true);
    if (op != Op.NEGATE) {
      pushNumber(right, true);
    }
    switch (op) {
      case Op.ADD -> out.visitInsn(DADD);
      case Op.SUBTRACT -> out.visitInsn(DSUB);
      case Op.MULTIPLY -> out.visitInsn(DMUL);
      case Op.DIVIDE -> out.visitInsn(DDIV);
      case Op.NEGATE -> out.visitInsn(DNEG);
      case Op.MODULO -> out.invoke(Operators.class, "modulo");
      default -> out.invoke(Numbers.class, "power");
    }
    setNumber(target);
  }

  private void setNumber(int target) {
    out.setNumber(target);
    out.save(known.lostAfter(pc));
  }

  private void compare(int op, int target, int left, int right) {
    if (known.mayBeNumber(left) && known.mayBeNumber(right)) {
      Label others = new Label();
      out.save(known.lostAfter(pc));
      for (int operand : new int[] {left, right}) {
        if (!known.isNumber(pc, operand)) {
          out.ask("isNumber", operand);
          out.visitJumpInsn(IFEQ, others);
        }
      }
      pushNumber(left, known.isNumber(pc, left));
      pushNumber(right, known.isNumber(pc, right));
      out.visitInsn(DCMPG); // NaN counts as greater, for which no test holds.
      int jump =
          switch (op) {
            case Op.IF_EQUAL -> IFEQ;
            case Op.UNLESS_EQUAL -> IFNE;
            case Op.IF_LESS -> IFLT;
            case Op.UNLESS_LESS -> IFGE;
            case Op.IF_AT_MOST -> IFLE;
            default -> IFGT;
          };
      out.visitJumpInsn(jump, at(target));
      if (known.isPure(pc)) {
        return;
      }
      out.visitJumpInsn(GOTO, at(next));
      out.visitLabel(others);
    }
    out.setPc(next);
    out.call("compare", op, target, left, right);
    out.visitVarInsn(ISTORE, VERDICT);
    out.visitVarInsn(ILOAD, VERDICT);
    out.visitJumpInsn(IFGT, at(target));
    out.visitVarInsn(ILOAD, VERDICT);
    out.visitJumpInsn(IFLT, stop);
  }

  private void copyLoopState(int state, boolean anew) {
    for (int register = state; register < state + 3; register++) {
      if (anew || !known.isNumber(pc, register)) {
        out.ask("number", register);
        out.storeCopy(register);
      }
    }
  }

  private void count(int start, int state) {
    copyLoopState(state, false);
    out.loadCopy(state);
    out.loadCopy(state + 2);
    out.visitInsn(DADD);
    out.setNumber(state);
    out.loadCopy(state);
    setNumber(state + 3);
    for (int register = state; register < state + 3; register++) {
      out.loadCopy(register);
    }
    out.invoke(Instructions.class, "isWithin");
    out.visitJumpInsn(IFEQ, at(next));
    repeat(start);
  }

  private void repeat(int start) {
    out.visitVarInsn(ALOAD, INSTRUCTIONS);
    out.push((next - start) / Op.WIDTH);
    out.invoke(Instructions.class, "pay");
    out.visitJumpInsn(IFNE, at(start));
    out.save(known.unsaved(start));
    out.setPc(start);
    out.answer(false);
  }

  /** The call is made here, so that the JIT sees which function each place calls. */
  private void callFunction(int function, int given, int wanted) {
    Label notBuiltin = new Label();
    Label entered = new Label();
    Label done = new Label();
    out.setPc(next);
    out.call("builtin", function);
    keepCallee(BODY, notBuiltin);
    out.call("arguments", function, given);
    out.invoke(Builtin.Body.class, "call");
    out.visitVarInsn(ALOAD, FRAME);
    out.push(function, wanted);
    out.invoke(Instructions.class, "results");
    out.visitJumpInsn(GOTO, done);

    out.visitLabel(notBuiltin);
    out.call("enter", function, given, wanted);
    keepCallee(CALLEE, entered);
    out.visitVarInsn(ALOAD, INSTRUCTIONS);
    out.call("top");
    out.invoke(Translation.class, "run");
    out.invoke(Instructions.class, "interpretIf");
    out.visitLabel(entered);
    out.call("finishCall");
    out.visitLabel(done);
    out.visitJumpInsn(IFEQ, stop);
  }

  /**
   * Puts the instructions below what is on the JVM's stack, or jumps without both if it is null.
   */
  private void keepCallee(int variable, Label absent) {
    out.visitVarInsn(ASTORE, variable);
    out.visitVarInsn(ALOAD, variable);
    out.visitJumpInsn(IFNULL, absent);
    out.visitVarInsn(ALOAD, INSTRUCTIONS);
    out.visitVarInsn(ALOAD, variable);
  }

  private void copyNumber(int register, Label otherwise) {
    out.ask("isNumber", register);
    out.visitJumpInsn(IFEQ, otherwise);
    out.ask("number", register);
    out.storeCopy(register);
  }

  private void pushNumber(int operand, boolean copied) {
    if (operand < 0) {
      out.visitLdcInsn(prototype.constants[~operand]);
    } else if (copied) {
      out.loadCopy(operand);
    } else {
      out.ask("number", operand);
    }
  }

  /** For an instruction that can fail or wait, and so must say where the frame is. */
  private void callOrStop(String instruction, int... operands) {
    out.setPc(next);
    out.call(instruction, operands);
    out.visitJumpInsn(IFEQ, stop);
  }

  private Label at(int place) {
    return known.covers(place) ? labels.computeIfAbsent(place, any -> new Label()) : exit(place);
  }

  private Label exit(int place) {
    return exits.computeIfAbsent(place, any -> new Label());
  }
}
