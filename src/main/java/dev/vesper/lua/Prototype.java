package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** A compiled function. */
public final class Prototype extends Reference {
  /**
   * What errors need.
   *
   * @param lines the line of each instruction
   * @param origins the origins of two operands for each instruction
   */
  @SuppressWarnings("ArrayRecordComponent") // Never compared.
  public record Debug(Source source, int[] lines, @Nullable Origin[] origins) {}

  final int[] code;
  final @Nullable Object[] constants;
  final int parameters;
  final boolean variadic;
  final int registers;

  /** For each upvalue, the enclosing function's register, or the complement of its upvalue. */
  final int[] captures;

  final Debug debug;

  /** How many instructions have been interpreted, as far as {@link HotCode} has counted. */
  long heat;

  /** For each instruction, the translation that can be entered there. */
  private @Nullable Translation @Nullable [] translations;

  public Prototype(
      int[] code,
      @Nullable Object[] constants,
      int parameters,
      boolean variadic,
      int registers,
      int[] captures,
      Debug debug) {
    this.code = code;
    this.constants = constants;
    this.parameters = parameters;
    this.variadic = variadic;
    this.registers = registers;
    this.captures = captures;
    this.debug = debug;
  }

  @Nullable Translation translationAt(int pc) {
    return translations == null ? null : translations[pc / Op.WIDTH];
  }

  void setTranslation(int pc, Translation translation) {
    if (translations == null) {
      translations = new Translation[code.length / Op.WIDTH];
    }
    translations[pc / Op.WIDTH] = translation;
  }

  void dropTranslations() {
    translations = null;
  }

  @Override
  String type() {
    return "proto";
  }

  @Override
  long weigh(Memory memory) {
    memory.visitAll(constants, constants.length);
    memory.visit(debug.source().name());
    return 160 + 12L * code.length;
  }
}
