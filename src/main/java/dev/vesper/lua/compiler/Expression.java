package dev.vesper.lua.compiler;

import java.util.List;
import org.jspecify.annotations.Nullable;

/** An expression, with its names resolved. A line is the one that an error in it is given. */
sealed interface Expression {
  record Constant(@Nullable Object value) implements Expression {}

  record Varargs() implements Expression {}

  record Local(Variable variable) implements Expression {}

  record Upvalue(String name, int index) implements Expression {}

  record Global(String name, int line) implements Expression {}

  record Index(Expression target, Expression key, int line) implements Expression {}

  /** With a method's name, the callee is the object that has it. */
  record Invocation(
      Expression callee, @Nullable String method, List<Expression> arguments, int line)
      implements Expression {}

  record Unary(String operator, Expression operand, int line) implements Expression {}

  record Binary(String operator, Expression left, Expression right, int line)
      implements Expression {}

  /** A run of {@code or}, or else of {@code and}. */
  record Logical(boolean isOr, List<Expression> operands) implements Expression {}

  record Parenthesized(Expression inner) implements Expression {}

  record Constructor(List<Field> fields) implements Expression {}

  /** An item of the list if it has no key. */
  record Field(@Nullable Expression key, Expression value, int line) {}

  /**
   * A function.
   *
   * @param arg the implicit local of a variadic function, after its parameters
   * @param packsArg whether that holds the extra arguments, as it does unless {@code ...} is used
   * @param captures each upvalue, as the enclosing function knows it
   */
  record Definition(
      List<Variable> parameters,
      @Nullable Variable arg,
      boolean packsArg,
      List<Expression> captures,
      List<Statement> body,
      int line)
      implements Expression {}
}
