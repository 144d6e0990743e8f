package dev.vesper.lua.compiler;

import dev.vesper.lua.Op;
import dev.vesper.lua.Origin;
import dev.vesper.lua.Prototype;
import dev.vesper.lua.compiler.Assembly.Label;
import dev.vesper.lua.compiler.Expression.Binary;
import dev.vesper.lua.compiler.Expression.Constant;
import dev.vesper.lua.compiler.Expression.Constructor;
import dev.vesper.lua.compiler.Expression.Field;
import dev.vesper.lua.compiler.Expression.Global;
import dev.vesper.lua.compiler.Expression.Index;
import dev.vesper.lua.compiler.Expression.Invocation;
import dev.vesper.lua.compiler.Expression.Local;
import dev.vesper.lua.compiler.Expression.Logical;
import dev.vesper.lua.compiler.Expression.Parenthesized;
import dev.vesper.lua.compiler.Expression.Unary;
import dev.vesper.lua.compiler.Expression.Upvalue;
import dev.vesper.lua.compiler.Expression.Varargs;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Makes the instructions for expressions. Temporary registers are taken and freed as a stack. */
final class ExpressionCompiler {
  /** A chain such as {@code a.b.c} or {@code a+b+c} is flat to the parser, but deep as a tree. */
  private static final int DEEPEST = 1000;

  private static final int ITEMS_AT_ONCE = 50;
  private static final List<String> ARITHMETIC = List.of("+", "-", "*", "/", "%", "^");
  private static final Set<String> COMPARISONS = Set.of("==", "~=", "<", ">", "<=", ">=");

  private final Assembly out;
  private int depth;

  ExpressionCompiler(Assembly out, int depth) {
    this.out = out;
    this.depth = depth;
  }

  /** An operand that has the value, which takes a register only if it must. */
  int operand(Expression value) {
    if (value instanceof Constant constant) {
      return out.constant(constant.value());
    } else if (value instanceof Local local && !local.variable().captured) {
      return local.variable().register;
    }
    return push(value);
  }

  /** Puts the value in a new register. */
  int push(Expression value) {
    int target = out.free;
    if (isMultiple(value)) {
      pushMultiple(value, 1);
    } else {
      // The register is taken last, so that a long chain goes on using the same one.
      compute(value, target);
      out.reserve(1);
    }
    return target;
  }

  /** Puts the values in so many new registers, or else all of them, and returns their count. */
  int pushAll(List<Expression> values, int wanted) {
    int first = out.free;
    for (int i = 0; i < values.size(); i++) {
      Expression value = values.get(i);
      if (i < values.size() - 1 || !isMultiple(value)) {
        push(value);
      } else if (wanted == Op.ALL) {
        pushMultiple(value, Op.ALL);
        return Op.ALL;
      } else {
        pushMultiple(value, Math.max(0, wanted - i));
      }
    }
    if (wanted == Op.ALL) {
      return values.size();
    }
    while (out.free < first + wanted) {
      push(new Constant(null));
    }
    out.free = first + wanted;
    return wanted;
  }

  private static boolean isMultiple(Expression value) {
    return value instanceof Invocation || value instanceof Varargs;
  }

  private void pushMultiple(Expression value, int wanted) {
    if (value instanceof Invocation call) {
      call(call, Op.CALL, wanted);
    } else {
      out.emit(Op.VARARGS, out.free, 0, wanted);
    }
    out.reserve(Math.max(0, wanted));
  }

  /** Leaves the results from the first free register on. */
  void call(Invocation call, int op, int wanted) {
    descend();
    int at = out.free;
    Origin callee = originOf(call.callee());
    if (call.method() == null) {
      push(call.callee());
    } else {
      int self = operand(call.callee());
      out.free = at;
      out.line = call.line();
      out.emit(Op.METHOD, out.reserve(2), self, out.constant(call.method()));
      out.describe(callee, null);
      callee = new Origin("method", call.method());
    }
    int count = pushAll(call.arguments(), Op.ALL);
    out.line = call.line();
    out.emit(op, at, count == Op.ALL ? Op.ALL : out.free - at - 1, wanted);
    out.describe(callee, null);
    out.free = at;
    depth--;
  }

  /** Sets a variable's register or the first free one, and only after all operands are read. */
  void compute(Expression value, int target) {
    descend();
    int mark = out.free;
    out.reserve(1);
    out.free = mark;
    if (value instanceof Local local && local.variable().captured) {
      out.emit(Op.GET_CELL, target, local.variable().register, 0);
    } else if (value instanceof Upvalue upvalue) {
      out.emit(Op.GET_UPVALUE, target, upvalue.index(), 0);
    } else if (value instanceof Global global) {
      out.line = global.line();
      out.emit(Op.GET_GLOBAL, target, out.constant(global.name()), 0);
    } else if (value instanceof Index index) {
      binary(Op.GET, target, index.target(), index.key(), index.line());
    } else if (value instanceof Unary unary) {
      unary(unary, target);
    } else if (value instanceof Binary binary) {
      binary(binary, target);
    } else if (value instanceof Logical logical) {
      out.move(target, logical(logical));
    } else if (value instanceof Constructor constructor) {
      out.move(target, table(constructor.fields()));
    } else if (value instanceof Parenthesized parenthesized) {
      compute(parenthesized.inner(), target);
    } else if (value instanceof Expression.Definition function) {
      Prototype prototype = FunctionCompiler.compile(function, out.source, depth);
      out.emit(Op.CLOSURE, target, out.constant(prototype), 0);
    } else {
      out.move(target, operand(value));
    }
    out.free = mark;
    depth--;
  }

  private void unary(Unary unary, int target) {
    int op =
        switch (unary.operator()) {
          case "-" -> Op.NEGATE;
          case "#" -> Op.LENGTH;
          default -> Op.NOT;
        };
    int operand = operand(unary.operand());
    out.line = unary.line();
    out.emit(op, target, operand, operand);
    out.describe(originOf(unary.operand()), null);
  }

  private void binary(Binary binary, int target) {
    if (binary.operator().equals("..")) {
      concat(binary, target);
    } else if (COMPARISONS.contains(binary.operator())) {
      Label no = new Label();
      Label end = new Label();
      branch(binary, false, no);
      out.move(target, out.constant(true));
      out.jump(Op.JUMP, end, 0, 0);
      out.place(no);
      out.move(target, out.constant(false));
      out.place(end);
    } else {
      int op = Op.ADD + ARITHMETIC.indexOf(binary.operator());
      binary(op, target, binary.left(), binary.right(), binary.line());
    }
  }

  private void binary(int op, int target, Expression left, Expression right, int line) {
    int b = operand(left);
    int c = operand(right);
    out.line = line;
    out.emit(op, target, b, c);
    out.describe(originOf(left), originOf(right));
  }

  private void concat(Binary chain, int target) {
    int first = out.free;
    List<@Nullable Origin> origins = new ArrayList<>();
    Expression rest = chain;
    while (rest instanceof Binary link && link.operator().equals("..")) {
      push(link.left());
      origins.add(originOf(link.left()));
      rest = link.right();
    }
    push(rest);
    origins.add(originOf(rest));
    out.line = chain.line();
    out.emit(Op.CONCAT, target, first, out.constant(origins.toArray(new Origin[0])));
  }

  private int logical(Logical logical) {
    int result = out.free;
    Label end = new Label();
    List<Expression> operands = logical.operands();
    for (Expression operand : operands.subList(0, operands.size() - 1)) {
      compute(operand, result);
      out.jump(logical.isOr() ? Op.IF : Op.UNLESS, end, result, 0);
    }
    compute(operands.get(operands.size() - 1), result);
    out.place(end);
    return result;
  }

  private int table(List<Field> fields) {
    int table = out.reserve(1);
    int items = (int) fields.stream().filter(field -> field.key() == null).count();
    Field last = fields.isEmpty() ? null : fields.get(fields.size() - 1);
    boolean open = last != null && last.key() == null && isMultiple(last.value());
    out.emit(Op.NEW_TABLE, table, open ? items - 1 : items, fields.size() - items);
    int nextIndex = 1;
    int waiting = 0;
    for (Field field : open ? fields.subList(0, fields.size() - 1) : fields) {
      if (field.key() != null) {
        int key = operand(field.key());
        int value = operand(field.value());
        out.line = field.line();
        out.emit(Op.SET, table, key, value);
      } else {
        push(field.value());
        if (++waiting == ITEMS_AT_ONCE) {
          out.emit(Op.SET_LIST, table, waiting, nextIndex);
          nextIndex += waiting;
          waiting = 0;
        }
      }
      out.free = table + 1 + waiting;
    }
    if (open) {
      pushMultiple(fields.get(fields.size() - 1).value(), Op.ALL);
    }
    if (open || waiting > 0) {
      out.emit(Op.SET_LIST, table, open ? Op.ALL : waiting, nextIndex);
    }
    return table;
  }

  /** Jumps to the label if the condition's truth is the one given, and otherwise goes on. */
  void branch(Expression condition, boolean when, Label label) {
    descend();
    int mark = out.free;
    if (condition instanceof Parenthesized parenthesized) {
      branch(parenthesized.inner(), when, label);
    } else if (condition instanceof Unary unary && unary.operator().equals("not")) {
      branch(unary.operand(), !when, label);
    } else if (condition instanceof Logical logical) {
      Label past = new Label();
      List<Expression> operands = logical.operands();
      for (Expression operand : operands.subList(0, operands.size() - 1)) {
        branch(operand, logical.isOr(), logical.isOr() == when ? label : past);
      }
      branch(operands.get(operands.size() - 1), when, label);
      out.place(past);
    } else if (condition instanceof Binary binary && COMPARISONS.contains(binary.operator())) {
      compare(binary, when, label);
    } else {
      out.jump(when ? Op.IF : Op.UNLESS, label, operand(condition), 0);
    }
    out.free = mark;
    depth--;
  }

  private void compare(Binary comparison, boolean when, Label label) {
    int left = operand(comparison.left());
    int right = operand(comparison.right());
    int op =
        switch (comparison.operator()) {
          case "==" -> when ? Op.IF_EQUAL : Op.UNLESS_EQUAL;
          case "~=" -> when ? Op.UNLESS_EQUAL : Op.IF_EQUAL;
          case "<", ">" -> when ? Op.IF_LESS : Op.UNLESS_LESS;
          default -> when ? Op.IF_AT_MOST : Op.UNLESS_AT_MOST;
        };
    boolean swapped = comparison.operator().startsWith(">");
    out.line = comparison.line();
    out.jump(op, label, swapped ? right : left, swapped ? left : right);
  }

  static @Nullable Origin originOf(Expression value) {
    if (value instanceof Local local) {
      return new Origin("local", local.variable().name);
    } else if (value instanceof Upvalue upvalue) {
      return new Origin("upvalue", upvalue.name());
    } else if (value instanceof Global global) {
      return new Origin("global", global.name());
    } else if (value instanceof Index index) {
      Object key = index.key() instanceof Constant constant ? constant.value() : null;
      return new Origin("field", key instanceof String name ? name : "?");
    }
    return value instanceof Parenthesized outer ? originOf(outer.inner()) : null;
  }

  private void descend() {
    if (++depth > DEEPEST) {
      throw LuaCompiler.error(out.source, out.line, Parser.TOO_DEEP);
    }
  }
}
