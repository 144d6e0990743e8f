package dev.vesper.lua.compiler;

import dev.vesper.lua.Op;
import dev.vesper.lua.Origin;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.Source;
import dev.vesper.lua.compiler.Assembly.Label;
import dev.vesper.lua.compiler.Expression.Index;
import dev.vesper.lua.compiler.Expression.Local;
import dev.vesper.lua.compiler.Expression.Upvalue;
import java.util.List;

/**
 * Makes the instructions for one function's statements.
 *
 * <p>The tree is whole by now, so it is known which variables closures capture. Those live in cells
 * from their declaration on, and leaving a block or a frame has nothing to close.
 */
final class FunctionCompiler {
  private final Assembly out;
  private final ExpressionCompiler expressions;
  private Label loopEnd = new Label();

  private FunctionCompiler(Assembly out, int depth) {
    this.out = out;
    this.expressions = new ExpressionCompiler(out, depth);
  }

  static Prototype compile(Expression.Definition function, Source source, int depth) {
    return new FunctionCompiler(new Assembly(source, function.line()), depth).function(function);
  }

  private Prototype function(Expression.Definition function) {
    List<Variable> parameters = function.parameters();
    bind(parameters, out.reserve(parameters.size()));
    Variable arg = function.arg();
    if (arg != null && arg.used) {
      int register = out.reserve(1);
      out.emit(function.packsArg() ? Op.VARARGS_TABLE : Op.MOVE, register, out.constant(null), 0);
      bind(List.of(arg), register);
    }
    block(function.body());
    out.emit(Op.RETURN, 0, 0, 0);
    int[] captures = function.captures().stream().mapToInt(FunctionCompiler::capture).toArray();
    return out.finish(parameters.size(), arg != null, captures);
  }

  private static int capture(Expression outside) {
    return outside instanceof Local local
        ? local.variable().register
        : ~((Upvalue) outside).index();
  }

  /** Makes variables of the values that are in the registers from this one on. */
  private void bind(List<Variable> variables, int first) {
    int register = first;
    for (Variable variable : variables) {
      variable.register = register++;
      if (variable.captured) {
        out.emit(Op.NEW_CELL, variable.register, 0, 0);
      }
    }
  }

  private void block(List<Statement> body) {
    int mark = out.free;
    body.forEach(this::statement);
    out.free = mark;
  }

  private void statement(Statement statement) {
    int mark = out.free;
    if (statement instanceof Statement.Declare declare) {
      expressions.pushAll(declare.values(), declare.variables().size());
      bind(declare.variables(), mark);
      return;
    } else if (statement instanceof Statement.DeclareFunction declare) {
      bind(List.of(declare.variable()), expressions.push(new Expression.Constant(null)));
      assign(new Local(declare.variable()), declare.function(), out.line);
      out.free = mark + 1;
      return;
    } else if (statement instanceof Statement.Assign assign) {
      assign(assign);
    } else if (statement instanceof Statement.Evaluate evaluate) {
      expressions.call(evaluate.call(), Op.CALL, 0);
    } else if (statement instanceof Statement.Do inner) {
      block(inner.body());
    } else if (statement instanceof Statement.If conditional) {
      conditional(conditional);
    } else if (statement instanceof Statement.Return exit) {
      exit(exit);
    } else if (statement instanceof Statement.Break) {
      out.jump(Op.JUMP, loopEnd, 0, 0);
    } else {
      loop(statement);
    }
    out.free = mark;
  }

  private void assign(Statement.Assign assign) {
    List<Expression> targets = assign.targets();
    if (targets.size() == 1 && assign.values().size() == 1) {
      assign(targets.get(0), assign.values().get(0), assign.line());
      return;
    }
    // Tables and keys are copied first, as the statement may assign to the variables they are in.
    int[] tables = new int[targets.size()];
    for (int i = 0; i < tables.length; i++) {
      if (targets.get(i) instanceof Index index) {
        tables[i] = expressions.push(index.target());
        expressions.push(index.key());
      }
    }
    int first = out.free;
    expressions.pushAll(assign.values(), tables.length);
    for (int i = tables.length - 1; i >= 0; i--) {
      store(targets.get(i), tables[i], tables[i] + 1, first + i, assign.line());
    }
  }

  private void assign(Expression target, Expression value, int line) {
    if (target instanceof Local local && !local.variable().captured) {
      expressions.compute(value, local.variable().register);
    } else if (target instanceof Index index) {
      int table = expressions.operand(index.target());
      int key = expressions.operand(index.key());
      store(target, table, key, expressions.operand(value), line);
    } else {
      store(target, 0, 0, expressions.operand(value), line);
    }
  }

  private void store(Expression target, int table, int key, int value, int line) {
    out.line = line;
    if (target instanceof Index index) {
      out.emit(Op.SET, table, key, value);
      out.describe(ExpressionCompiler.originOf(index.target()), null);
    } else if (target instanceof Local local) {
      Variable variable = local.variable();
      out.emit(variable.captured ? Op.SET_CELL : Op.MOVE, variable.register, value, 0);
    } else if (target instanceof Upvalue upvalue) {
      out.emit(Op.SET_UPVALUE, upvalue.index(), value, 0);
    } else {
      out.emit(Op.SET_GLOBAL, out.constant(((Expression.Global) target).name()), value, 0);
    }
  }

  private void conditional(Statement.If conditional) {
    Label end = new Label();
    int left = conditional.branches().size();
    for (Statement.Branch branch : conditional.branches()) {
      Label next = new Label();
      expressions.branch(branch.condition(), false, next);
      block(branch.body());
      if (--left > 0 || !conditional.otherwise().isEmpty()) {
        out.jump(Op.JUMP, end, 0, 0);
      }
      out.place(next);
    }
    block(conditional.otherwise());
    out.place(end);
  }

  private void exit(Statement.Return exit) {
    int first = out.free;
    List<Expression> values = exit.values();
    out.line = exit.line();
    if (values.size() == 1 && values.get(0) instanceof Expression.Invocation call) {
      expressions.call(call, Op.TAIL_CALL, Op.ALL);
      out.emit(Op.RETURN, first, Op.ALL, 0);
    } else if (values.size() == 1 && values.get(0) instanceof Local local) {
      out.emit(Op.RETURN, expressions.operand(local), 1, 0);
    } else {
      out.emit(Op.RETURN, first, expressions.pushAll(values, Op.ALL), 0);
    }
  }

  private void loop(Statement statement) {
    Label outerEnd = loopEnd;
    loopEnd = new Label();
    int start = out.here();
    if (statement instanceof Statement.While loop) {
      out.line = loop.line();
      expressions.branch(loop.condition(), false, loopEnd);
      block(loop.body());
      out.emit(Op.LOOP, start, 0, 0);
    } else if (statement instanceof Statement.Repeat loop) {
      out.line = loop.line();
      loop.body().forEach(this::statement);
      expressions.branch(loop.condition(), true, loopEnd);
      out.emit(Op.LOOP, start, 0, 0);
    } else {
      forLoop((Statement.For) statement);
    }
    out.place(loopEnd);
    loopEnd = outerEnd;
  }

  private void forLoop(Statement.For loop) {
    int state = out.free;
    int count = loop.variables().size();
    expressions.pushAll(loop.values(), 3);
    Label test = new Label();
    out.line = loop.line();
    out.jump(loop.counts() ? Op.FOR_START : Op.JUMP, test, state, 0);
    int start = out.here();
    // The iterator is called where the variables are, with its two arguments.
    bind(loop.variables(), out.reserve(loop.counts() ? 1 : Math.max(3, count)));
    block(loop.body());
    out.place(test);
    out.line = loop.line();
    if (!loop.counts()) {
      out.emit(Op.ITERATE, 0, state, count);
      out.describe(new Origin("", "(for generator)"), null);
    }
    out.emit(loop.counts() ? Op.FOR_LOOP : Op.ITERATE_LOOP, start, state, 0);
  }
}
