package dev.vesper.lua;

import java.util.Random;

/** Writes a chunk that ends, mixes types, and returns a trace of what it has computed. */
final class RandomProgram {
  private static final String PRELUDE =
      """
      local trace, up = {}, 1
      local function note(...)
        for i = 1, select('#', ...) do
          local v = select(i, ...)
          trace[#trace + 1] = v ~= v and 'nan' or type(v) == 'table' and 'table' or tostring(v)
        end
      end
      local function seven() return 7 end
      local meta = {__add = seven, __mul = seven, __unm = seven, __concat = seven, __lt = seven,
        __index = seven, __call = seven, __newindex = function(_, k, v) note(k, v) end}
      local object, other = setmetatable({}, meta), setmetatable({}, meta)
      local function pair(x, y) up = up + 1 return y, x end
      local function down(n) if n <= 0 then return 0 end return 1 + down(n - 1) end
      local function body(a, b, ...)
      %s
      local c, d, t = 2, 0.5, {1, 2, 3, x = 4}
      """;

  private final Random random;

  RandomProgram(long seed) {
    random = new Random(seed);
  }

  String write() {
    // The padding puts the variables around the last register that has a copy.
    String padding = random.nextInt(8) == 0 ? "local _" + ",_".repeat(random.nextInt(50, 60)) : "";
    return PRELUDE.formatted(padding)
        + block(3, random.nextInt(1, 6))
        + """
        return a, b, c, d, #t, up end
        note(pcall(body, 1, 3, 5)) note(pcall(body, '4', -2)) note(pcall(body, object, 1))
        note(coroutine.resume(coroutine.create(body), 2, 1, 0))
        return table.concat(trace, ' ')
        """;
  }

  private String block(int depth, int statements) {
    StringBuilder text = new StringBuilder();
    for (int i = 0; i < statements; i++) {
      text.append(depth > 0 && random.nextInt(3) == 0 ? compound(depth - 1) : simple());
      text.append('\n');
    }
    return text.toString();
  }

  private String compound(int depth) {
    String body = block(depth, random.nextInt(1, 4));
    return switch (random.nextInt(8)) {
      case 0 -> "if " + test() + " then " + body + " else " + block(depth, 1) + " end";
      case 1 -> "for i = 1, 3 do " + variable() + " = i " + body + " end";
      case 2 -> "for d = 2, 0, -0.5 do " + body + " if " + test() + " then break end end";
      case 3 -> "do local n = 0 while n < 3 do n = n + 1 " + body + " end end";
      case 4 -> "do local n = 0 repeat n = n + 1 " + body + " until n > 2 or " + test() + " end";
      case 5 -> "for c, d in " + oneOf("pairs", "ipairs") + "({4, 5, y = 6}) do " + body + " end";
      case 6 -> "for c in ('12'):gmatch('.') do " + body + " end";
      default -> "note(pcall(function(...) " + body + " return " + value(1) + " end, 8))";
    };
  }

  private String simple() {
    return switch (random.nextInt(12)) {
      case 0 -> "note(" + value(2) + ", " + variable() + ")";
      case 1 -> oneOf("t[2]", "t.x", "t[#t + 1]", "t[c]", "object[d]", "up") + " = " + value(2);
      case 2 -> variable() + ", " + variable() + " = pair(" + value(1) + ", " + value(1) + ")";
      case 3 -> "local " + variable() + " = " + value(2);
      case 4 -> "note(" + test() + ")";
      default -> variable() + " = " + value(2);
    };
  }

  private String test() {
    String comparison = value(1) + oneOf(" < ", " <= ", " > ", " >= ", " == ", " ~= ") + value(1);
    return oneOf("(%s)", "(%s)", "not (%s)", "(a and %s)", "(object < other and %s)")
        .formatted(comparison);
  }

  private String value(int depth) {
    if (depth == 0 || random.nextInt(4) == 0) {
      return random.nextInt(3) > 0 ? variable() : leaf();
    }
    String left = value(depth - 1);
    return switch (random.nextInt(12)) {
      case 0 -> "(- " + left + ")";
      case 1 -> "#(" + left + " .. 'x' .. " + variable() + ")";
      case 2 -> "math.max(" + left + ", 1)";
      case 3 -> "(t[" + left + "] or 9)";
      case 4 -> "(" + left + " == 2 and 5 or " + variable() + ")";
      default -> "(" + left + oneOf(" + ", " - ", " * ", " / ", " % ") + value(depth - 1) + ")";
    };
  }

  private String leaf() {
    return random.nextInt(5) > 0
        ? oneOf("0", "1", "2", "3", "1.5", "up", "#t", "t.x", "2 ^ c")
        : oneOf("'3'", "nil", "object", "object.y", "object()", "(...)", "down(60)", "(0 / 0)");
  }

  private String variable() {
    return oneOf("a", "b", "c", "d");
  }

  private String oneOf(String... choices) {
    return choices[random.nextInt(choices.length)];
  }
}
