package dev.vesper.lua.compiler;

import dev.vesper.lua.Op;
import dev.vesper.lua.Origin;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** One function's instructions, constants and registers, while they are being made. */
final class Assembly {
  /** The operand of a jump that no other comes before in its {@link Label}'s chain. */
  private static final int NO_JUMP = -1;

  /** A place further on. Until it is known, the jumps to it are chained through their targets. */
  static final class Label {
    private int lastJump = NO_JUMP;
  }

  final Source source;

  /** The line that the next instructions belong to. */
  int line;

  /** The first free register. */
  int free;

  private final List<@Nullable Object> constants = new ArrayList<>();
  private final Map<@Nullable Object, Integer> constantIndex = new HashMap<>();
  private int[] code = new int[16 * Op.WIDTH];
  private int[] lines = new int[16];
  private @Nullable Origin[] origins = new Origin[32];
  private int count;
  private int registers = 1;

  Assembly(Source source, int line) {
    this.source = source;
    this.line = line;
  }

  /** Takes so many registers, and returns the first. */
  int reserve(int amount) {
    free += amount;
    registers = Math.max(registers, free);
    return free - amount;
  }

  /** The operand for a constant. */
  int constant(@Nullable Object value) {
    Integer index = constantIndex.get(value);
    if (index == null) {
      index = constants.size();
      constants.add(
          value instanceof String text && text.length() <= Op.LONGEST_NAME ? text.intern() : value);
      constantIndex.put(value, index);
    }
    return ~index;
  }

  /** Where the next instruction will be. */
  int here() {
    return count * Op.WIDTH;
  }

  void emit(int op, int a, int b, int c) {
    if (count == lines.length) {
      code = Arrays.copyOf(code, 2 * code.length);
      lines = Arrays.copyOf(lines, 2 * lines.length);
      origins = Arrays.copyOf(origins, 2 * origins.length);
    }
    int at = here();
    code[at] = op;
    code[at + 1] = a;
    code[at + 2] = b;
    code[at + 3] = c;
    lines[count++] = line;
  }

  /** Names the operands of the last instruction. */
  void describe(@Nullable Origin first, @Nullable Origin second) {
    origins[2 * count - 2] = first;
    origins[2 * count - 1] = second;
  }

  void move(int target, int operand) {
    if (target != operand) {
      emit(Op.MOVE, target, operand, 0);
    }
  }

  void jump(int op, Label label, int b, int c) {
    int at = here();
    emit(op, label.lastJump, b, c);
    label.lastJump = at;
  }

  void place(Label label) {
    for (int jump = label.lastJump; jump != NO_JUMP; ) {
      int earlier = code[jump + 1];
      code[jump + 1] = here();
      jump = earlier;
    }
  }

  Prototype finish(int parameters, boolean variadic, int[] captures) {
    Prototype.Debug debug =
        new Prototype.Debug(source, Arrays.copyOf(lines, count), Arrays.copyOf(origins, 2 * count));
    int[] instructions = Arrays.copyOf(code, here());
    return new Prototype(
        instructions, constants.toArray(), parameters, variadic, registers, captures, debug);
  }
}
