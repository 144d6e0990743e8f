package dev.vesper.lua;

import org.jspecify.annotations.Nullable;

/** A local variable that a closure has captured. Its register holds the cell, not the value. */
final class Cell extends Reference {
  @Nullable Object value;

  Cell(@Nullable Object value) {
    this.value = value;
  }

  @Override
  String type() {
    return "upvalue";
  }

  @Override
  long weigh(Memory memory) {
    memory.visit(value);
    return 24;
  }
}
