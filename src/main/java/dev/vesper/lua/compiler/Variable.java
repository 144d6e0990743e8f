package dev.vesper.lua.compiler;

/** A local variable. The parser learns how it is used, and the compiler gives it a register. */
final class Variable {
  final String name;
  boolean used;
  boolean captured;
  int register;

  Variable(String name) {
    this.name = name;
  }
}
