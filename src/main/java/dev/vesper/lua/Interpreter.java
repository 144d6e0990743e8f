package dev.vesper.lua;

/**
 * The loop over a closure's {@link Instructions}. It hands over to a translation if there is one.
 */
final class Interpreter {
  /** Runs an instruction, and tells whether the frame goes on. */
  @FunctionalInterface
  private interface Step {
    boolean run(Frame frame, int a, int b, int c);
  }

  /**
   * The larger instructions, by their code. The JIT compiles what is called through this table
   * apart, and so need not compile all of it anew when a script uses one more.
   */
  private final Step[] steps = new Step[Op.COUNT];

  private final Machine machine;
  private final Instructions instructions;
  private final HotCode hotCode;

  Interpreter(Machine machine, Operators operators, HotCode hotCode) {
    this.machine = machine;
    this.instructions = new Instructions(machine, operators, this);
    this.hotCode = hotCode;
    Instructions in = instructions;
    steps[Op.GET_GLOBAL] = (frame, a, b, c) -> in.getGlobal(frame, a, frame.name(b));
    steps[Op.SET_GLOBAL] = (frame, a, b, c) -> in.setGlobal(frame, a, b);
    steps[Op.GET] = in::get;
    steps[Op.SET] = in::set;
    steps[Op.METHOD] = (frame, a, b, c) -> in.method(frame, a, b, frame.name(c));
    steps[Op.SET_LIST] = in::setList;
    steps[Op.LENGTH] = (frame, a, b, c) -> in.length(frame, a, b);
    steps[Op.CONCAT] = in::concat;
    steps[Op.ITERATE] = (frame, a, b, c) -> in.iterate(frame, b, c);
    steps[Op.CALL] = in::call;
    steps[Op.TAIL_CALL] = (frame, a, b, c) -> in.tailCall(frame, a, b);
    steps[Op.RETURN] = (frame, a, b, c) -> in.exit(frame, a, b);
    steps[Op.VARARGS] = (frame, a, b, c) -> in.varargs(frame, a, c);
  }

  /**
   * Runs the closures above this depth, until a builtin's frame is on top or the budget is spent.
   */
  void run(Coroutine thread, int depth) {
    Frame frame = thread.frame;
    while (frame.depth > depth && frame.closure != null && machine.fuel > 0) {
      Translation translation = frame.closure.prototype.translationAt(frame.pc);
      if (translation == null || translation.run(instructions, frame)) {
        interpret(frame);
      }
      frame = thread.frame;
    }
  }

  /** Runs one frame until another is on top, the budget is spent, or a translated loop begins. */
  void interpret(Frame frame) {
    Prototype prototype = frame.function().prototype;
    Instructions in = instructions;
    int[] code = prototype.code;
    boolean goesOn = true;
    while (goesOn) {
      int pc = frame.pc;
      int op = code[pc];
      int a = code[pc + 1];
      int b = code[pc + 2];
      int c = code[pc + 3];
      frame.pc = pc + Op.WIDTH;
      switch (op) {
        case Op.MOVE -> in.move(frame, a, b);
        case Op.NEW_CELL -> in.newCell(frame, a);
        case Op.GET_CELL -> in.getCell(frame, a, b);
        case Op.SET_CELL -> in.setCell(frame, a, b);
        case Op.GET_UPVALUE -> in.getUpvalue(frame, a, b);
        case Op.SET_UPVALUE -> in.setUpvalue(frame, a, b);
        case Op.NEW_TABLE -> in.newTable(frame, a, b, c);
        case Op.ADD, Op.SUBTRACT, Op.MULTIPLY, Op.DIVIDE, Op.MODULO, Op.POWER, Op.NEGATE ->
            goesOn = in.arithmetic(frame, op, a, b, c);
        case Op.NOT -> in.not(frame, a, b);
        case Op.JUMP -> frame.pc = a;
        case Op.IF, Op.UNLESS -> jumpIf(frame.isTrue(b) == (op == Op.IF), frame, a);
        case Op.IF_EQUAL,
            Op.UNLESS_EQUAL,
            Op.IF_LESS,
            Op.UNLESS_LESS,
            Op.IF_AT_MOST,
            Op.UNLESS_AT_MOST -> {
          int verdict = in.compare(frame, op, a, b, c);
          jumpIf(verdict == Instructions.JUMPS, frame, a);
          goesOn = verdict != Instructions.WAITS;
        }
        case Op.FOR_START -> {
          in.startCounting(frame, b);
          frame.pc = a;
        }
        case Op.LOOP -> goesOn = repeat(frame, prototype, a);
        case Op.FOR_LOOP -> goesOn = !in.count(frame, b) || repeat(frame, prototype, a);
        case Op.ITERATE_LOOP -> goesOn = !in.hasMore(frame, b) || repeat(frame, prototype, a);
        case Op.CLOSURE -> in.closure(frame, a, b);
        case Op.VARARGS_TABLE -> in.varargsTable(frame, a);
        default -> goesOn = steps[op].run(frame, a, b, c);
      }
    }
  }

  private static void jumpIf(boolean condition, Frame frame, int target) {
    if (condition) {
      frame.pc = target;
    }
  }

  /** Goes back to the start of a loop, and tells whether to interpret its next turn. */
  private boolean repeat(Frame frame, Prototype prototype, int start) {
    int end = frame.pc;
    frame.pc = start;
    hotCode.warm(prototype, start, end);
    return instructions.pay((end - start) / Op.WIDTH) && prototype.translationAt(start) == null;
  }
}
