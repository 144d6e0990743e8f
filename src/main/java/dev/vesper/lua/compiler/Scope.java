package dev.vesper.lua.compiler;

import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The names that are visible in the function which is being parsed. */
final class Scope {
  private static final int MOST_LOCALS = 200;
  private static final int MOST_UPVALUES = 60;

  final @Nullable Scope outer;
  final List<Expression> captures = new ArrayList<>();
  boolean variadic;
  boolean usesVarargs;
  int loops;

  private final List<Variable> locals = new ArrayList<>();
  private final Lexer lexer;
  private final int line;

  Scope(@Nullable Scope outer, Lexer lexer, int line) {
    this.outer = outer;
    this.lexer = lexer;
    this.line = line;
  }

  void declare(List<Variable> variables) {
    locals.addAll(variables);
    checkLimit(locals.size(), MOST_LOCALS, "local variables");
  }

  int mark() {
    return locals.size();
  }

  void forgetSince(int mark) {
    locals.subList(mark, locals.size()).clear();
  }

  /** The local or upvalue of this name, or null if it is a global's. */
  @Nullable Expression resolve(String name) {
    for (int i = locals.size() - 1; i >= 0; i--) {
      Variable variable = locals.get(i);
      if (variable.name.equals(name)) {
        variable.used = true;
        return new Expression.Local(variable);
      }
    }
    Expression outside = outer == null ? null : outer.resolve(name);
    if (outside == null) {
      return null;
    } else if (outside instanceof Expression.Local local) {
      local.variable().captured = true;
    }
    if (!captures.contains(outside)) {
      captures.add(outside);
      checkLimit(captures.size(), MOST_UPVALUES, "upvalues");
    }
    return new Expression.Upvalue(name, captures.indexOf(outside));
  }

  private void checkLimit(int count, int limit, String what) {
    if (count > limit) {
      String function = outer == null ? "main function" : "function at line " + line;
      throw lexer.error(function + " has more than " + limit + " " + what);
    }
  }
}
