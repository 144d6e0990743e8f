package dev.vesper.lua.compiler;

import java.util.List;

/** A statement. */
sealed interface Statement {
  record Declare(List<Variable> variables, List<Expression> values) implements Statement {}

  record DeclareFunction(Variable variable, Expression function) implements Statement {}

  record Assign(List<Expression> targets, List<Expression> values, int line) implements Statement {}

  record Evaluate(Expression.Invocation call) implements Statement {}

  record Do(List<Statement> body) implements Statement {}

  record If(List<Branch> branches, List<Statement> otherwise) implements Statement {}

  record Branch(Expression condition, List<Statement> body) {}

  record While(Expression condition, List<Statement> body, int line) implements Statement {}

  record Repeat(List<Statement> body, Expression condition, int line) implements Statement {}

  /** Counts from a start to a limit by a step, or else runs an iterator. */
  record For(
      boolean counts,
      List<Variable> variables,
      List<Expression> values,
      List<Statement> body,
      int line)
      implements Statement {}

  record Return(List<Expression> values, int line) implements Statement {}

  record Break() implements Statement {}
}
