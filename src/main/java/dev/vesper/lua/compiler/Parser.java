package dev.vesper.lua.compiler;

import static dev.vesper.command.CommandException.error;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.compiler.Expression.Binary;
import dev.vesper.lua.compiler.Expression.Constant;
import dev.vesper.lua.compiler.Expression.Definition;
import dev.vesper.lua.compiler.Expression.Field;
import dev.vesper.lua.compiler.Expression.Index;
import dev.vesper.lua.compiler.Expression.Invocation;
import dev.vesper.lua.compiler.Expression.Logical;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** Builds the syntax tree by recursive descent. */
final class Parser {
  static final String TOO_DEEP = "chunk has too many syntax levels";

  private static final int DEEPEST = 200;
  private static final int UNARY_PRECEDENCE = 7;
  private static final Set<String> BLOCK_ENDS = Set.of("else", "elseif", "end", "until", Lexer.END);

  private final Lexer lexer;
  private Lexer.Token token;
  private Lexer.@Nullable Token ahead;
  private Scope scope;
  private int lastLine = 1;
  private int depth;

  Parser(Lexer lexer) {
    this.lexer = lexer;
    this.token = lexer.next();
    this.scope = new Scope(null, lexer, 0);
  }

  Definition chunk() {
    scope.variadic = true;
    List<Statement> body = statements();
    expect(Lexer.END);
    return new Definition(List.of(), new Variable("arg"), false, List.of(), body, 1);
  }

  private List<Statement> block(List<Variable> variables) {
    int mark = scope.mark();
    scope.declare(variables);
    List<Statement> body = statements();
    scope.forgetSince(mark);
    return body;
  }

  private List<Statement> statements() {
    descend();
    List<Statement> body = new ArrayList<>();
    for (boolean last = false; !last && !BLOCK_ENDS.contains(token.kind()); accept(";")) {
      last = is("return") || is("break");
      body.add(statement());
    }
    depth--;
    return body;
  }

  private Statement statement() {
    int line = token.line();
    if (accept("if")) {
      return conditional(line);
    } else if (accept("while")) {
      Expression condition = expression();
      return new Statement.While(condition, loopBody(List.of(), "while", line), line);
    } else if (accept("do")) {
      List<Statement> body = block(List.of());
      close("end", "do", line);
      return new Statement.Do(body);
    } else if (accept("for")) {
      return forLoop(line);
    } else if (accept("repeat")) {
      return repeatLoop(line);
    } else if (accept("function")) {
      return namedFunction(line);
    } else if (accept("local")) {
      return declaration();
    } else if (accept("return")) {
      boolean bare = BLOCK_ENDS.contains(token.kind()) || is(";");
      return new Statement.Return(bare ? List.of() : expressions(), line);
    } else if (accept("break")) {
      if (scope.loops == 0) {
        throw error("no loop to break");
      }
      return new Statement.Break();
    }
    Expression first = suffixed();
    return first instanceof Invocation call ? new Statement.Evaluate(call) : assignment(first);
  }

  private Statement conditional(int line) {
    List<Statement.Branch> branches = new ArrayList<>();
    do {
      Expression condition = expression();
      expect("then");
      branches.add(new Statement.Branch(condition, block(List.of())));
    } while (accept("elseif"));
    List<Statement> otherwise = accept("else") ? block(List.of()) : List.of();
    close("end", "if", line);
    return new Statement.If(branches, otherwise);
  }

  private Statement forLoop(int line) {
    List<Variable> variables = variables();
    boolean counts = variables.size() == 1 && accept("=");
    List<Expression> values = new ArrayList<>();
    if (counts) {
      values.add(expression());
      expect(",");
      values.add(expression());
      values.add(accept(",") ? new Expression.Parenthesized(expression()) : new Constant(1.0));
    } else if (variables.size() == 1 && !is("in")) {
      throw error("'=' or 'in' expected");
    } else {
      expect("in");
      values.addAll(expressions());
    }
    return new Statement.For(counts, variables, values, loopBody(variables, "for", line), line);
  }

  private List<Statement> loopBody(List<Variable> variables, String keyword, int line) {
    expect("do");
    scope.loops++;
    List<Statement> body = block(variables);
    scope.loops--;
    close("end", keyword, line);
    return body;
  }

  private Statement repeatLoop(int line) {
    int mark = scope.mark();
    scope.loops++;
    List<Statement> body = statements();
    scope.loops--;
    close("until", "repeat", line);
    Expression condition = expression();
    scope.forgetSince(mark);
    return new Statement.Repeat(body, condition, line);
  }

  private Statement namedFunction(int line) {
    Expression target = variable();
    boolean method = false;
    while (!method && (is(".") || is(":"))) {
      method = take().kind().equals(":");
      target = new Index(target, new Constant(name()), line);
    }
    return new Statement.Assign(List.of(target), List.of(function(method, line)), line);
  }

  private Statement declaration() {
    if (accept("function")) {
      Variable variable = new Variable(name());
      scope.declare(List.of(variable));
      return new Statement.DeclareFunction(variable, function(false, token.line()));
    }
    List<Variable> variables = variables();
    List<Expression> values = accept("=") ? expressions() : List.of();
    scope.declare(variables);
    return new Statement.Declare(variables, values);
  }

  private List<Variable> variables() {
    List<Variable> variables = new ArrayList<>();
    do {
      variables.add(new Variable(name()));
    } while (accept(","));
    return variables;
  }

  private Statement assignment(Expression first) {
    List<Expression> targets = new ArrayList<>(List.of(assignable(first)));
    while (accept(",")) {
      targets.add(assignable(suffixed()));
    }
    expect("=");
    List<Expression> values = expressions();
    return new Statement.Assign(targets, values, lastLine);
  }

  private Expression assignable(Expression target) {
    if (target instanceof Invocation || target instanceof Expression.Parenthesized) {
      throw error("syntax error");
    }
    return target;
  }

  private List<Expression> expressions() {
    List<Expression> values = new ArrayList<>();
    do {
      values.add(expression());
    } while (accept(","));
    return values;
  }

  private Expression expression() {
    return tighterThan(0);
  }

  private Expression tighterThan(int floor) {
    descend();
    Expression left = is("not") || is("-") || is("#") ? unary() : simple();
    while (precedence(token.kind()) > floor) {
      String operator = take().kind();
      boolean toTheRight = operator.equals("..") || operator.equals("^");
      Expression right = tighterThan(precedence(operator) - (toTheRight ? 1 : 0));
      boolean isOr = operator.equals("or");
      if (!isOr && !operator.equals("and")) {
        left = new Binary(operator, left, right, lastLine);
      } else if (left instanceof Logical run && run.isOr() == isOr) {
        run.operands().add(right);
      } else {
        left = new Logical(isOr, new ArrayList<>(List.of(left, right)));
      }
    }
    depth--;
    return left;
  }

  private static int precedence(String operator) {
    return switch (operator) {
      case "or" -> 1;
      case "and" -> 2;
      case "<", ">", "<=", ">=", "~=", "==" -> 3;
      case ".." -> 4;
      case "+", "-" -> 5;
      case "*", "/", "%" -> 6;
      case "^" -> UNARY_PRECEDENCE + 1;
      default -> 0;
    };
  }

  private Expression unary() {
    String operator = take().kind();
    Expression operand = tighterThan(UNARY_PRECEDENCE);
    if (operator.equals("-")
        && operand instanceof Constant constant
        && constant.value() instanceof Double number) {
      return new Constant(-number);
    }
    return new Expression.Unary(operator, operand, lastLine);
  }

  private Expression simple() {
    if (is(Lexer.NUMBER) || is(Lexer.STRING)) {
      return new Constant(take().value());
    } else if (is("true") || is("false")) {
      return new Constant(take().kind().equals("true"));
    } else if (accept("nil")) {
      return new Constant(null);
    } else if (is("...")) {
      if (!scope.variadic) {
        throw error("cannot use '...' outside a vararg function");
      }
      take();
      scope.usesVarargs = true;
      return new Expression.Varargs();
    } else if (accept("function")) {
      return function(false, token.line());
    }
    return is("{") ? constructor() : suffixed();
  }

  private Expression variable() {
    String name = name();
    Expression local = scope.resolve(name);
    return local == null ? new Expression.Global(name, lastLine) : local;
  }

  private Expression primary() {
    int line = token.line();
    if (is(Lexer.NAME)) {
      return variable();
    } else if (!accept("(")) {
      throw error("unexpected symbol");
    }
    Expression inner = expression();
    close(")", "(", line);
    return new Expression.Parenthesized(inner);
  }

  private Expression suffixed() {
    Expression value = primary();
    while (true) {
      if (accept(".")) {
        value = new Index(value, new Constant(name()), lastLine);
      } else if (accept("[")) {
        Expression key = expression();
        expect("]");
        value = new Index(value, key, lastLine);
      } else if (accept(":")) {
        value = invocation(value, name());
      } else if (is("(") || is("{") || is(Lexer.STRING)) {
        value = invocation(value, null);
      } else {
        return value;
      }
    }
  }

  private Expression invocation(Expression callee, @Nullable String method) {
    int line = token.line();
    if (is("{") || is(Lexer.STRING)) {
      return new Invocation(callee, method, List.of(simple()), line);
    } else if (!is("(")) {
      throw error("function arguments expected");
    } else if (line != lastLine) {
      throw error("ambiguous syntax (function call x new statement)");
    }
    take();
    List<Expression> arguments = is(")") ? List.of() : expressions();
    close(")", "(", line);
    return new Invocation(callee, method, arguments, line);
  }

  private Expression constructor() {
    int line = take().line();
    List<Field> fields = new ArrayList<>();
    for (boolean more = true; more && !is("}"); more = accept(",") || accept(";")) {
      Expression key = null;
      if (accept("[")) {
        key = expression();
        expect("]");
        expect("=");
      } else if (is(Lexer.NAME) && lookAhead().kind().equals("=")) {
        key = new Constant(name());
        expect("=");
      }
      fields.add(new Field(key, expression(), lastLine));
    }
    close("}", "{", line);
    return new Expression.Constructor(fields);
  }

  private Definition function(boolean method, int line) {
    Scope outer = scope;
    Scope inner = new Scope(outer, lexer, line);
    scope = inner;
    List<Variable> parameters = new ArrayList<>(method ? List.of(new Variable("self")) : List.of());
    expect("(");
    for (boolean more = !is(")"); more; more = !inner.variadic && accept(",")) {
      if (is(Lexer.NAME)) {
        parameters.add(new Variable(name()));
      } else if (accept("...")) {
        inner.variadic = true;
      } else {
        throw error("<name> or '...' expected");
      }
    }
    expect(")");
    inner.declare(parameters);
    Variable arg = inner.variadic ? new Variable("arg") : null;
    List<Statement> body = block(arg == null ? List.of() : List.of(arg));
    close("end", "function", line);
    scope = outer;
    return new Definition(parameters, arg, !inner.usesVarargs, inner.captures, body, line);
  }

  private void descend() {
    if (++depth >= DEEPEST) {
      throw lexer.error(TOO_DEEP);
    }
  }

  private Lexer.Token lookAhead() {
    if (ahead == null) {
      ahead = lexer.next();
    }
    return ahead;
  }

  private Lexer.Token take() {
    Lexer.Token taken = token;
    lastLine = taken.line();
    token = lookAhead();
    ahead = null;
    return taken;
  }

  private boolean is(String kind) {
    return token.kind().equals(kind);
  }

  private boolean accept(String kind) {
    boolean found = is(kind);
    if (found) {
      take();
    }
    return found;
  }

  private void expect(String kind) {
    if (!accept(kind)) {
      throw error("'" + kind + "' expected");
    }
  }

  private String name() {
    String name = token.text();
    expect(Lexer.NAME);
    return name;
  }

  private void close(String closer, String opener, int line) {
    if (!is(closer) && line != token.line()) {
      throw error("'" + closer + "' expected (to close '" + opener + "' at line " + line + ")");
    }
    expect(closer);
  }

  private LuaError error(String message) {
    return lexer.error(message, token.text());
  }
}
