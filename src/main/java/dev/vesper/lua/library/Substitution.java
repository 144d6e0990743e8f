package dev.vesper.lua.library;

import dev.vesper.lua.Continuation;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.lua.Values;
import org.jspecify.annotations.Nullable;

/** One run of {@code string.gsub}. */
final class Substitution implements Continuation {
  private final Machine machine;
  private final String subject;
  private final Search search;
  private final Object replacement;
  private final int most;
  private final StringBuilder out = new StringBuilder();
  private int copied;
  private int count;

  /** The replacement is a string, a table or a function. */
  Substitution(Machine machine, String subject, Search search, Object replacement, int most) {
    this.machine = machine;
    this.subject = subject;
    this.search = search;
    this.replacement = replacement;
    this.most = most;
  }

  Object proceed() {
    while (count < most) {
      Search.Outcome outcome = machine.isSpent() ? Search.Outcome.PAUSED : search.advance();
      if (outcome == Search.Outcome.PAUSED) {
        return new Request.Pause(none -> proceed());
      } else if (outcome == Search.Outcome.ABSENT) {
        break;
      }
      append(subject, copied, search.start());
      if (replacement instanceof String template) {
        expand(template);
      } else if (replacement instanceof LuaFunction) {
        return Request.call(replacement, this, search.captures());
      } else {
        Object value = machine.index(replacement, search.capture(0));
        if (value instanceof Request.Invoke metamethod) {
          return Request.call(metamethod.function(), this, metamethod.arguments());
        }
        substitute(value);
      }
      endMatch();
    }
    append(subject, copied, subject.length());
    return Values.of(machine.finish(out), (double) count);
  }

  @Override
  public Object resume(@Nullable Object[] results) {
    substitute(Values.first(results));
    endMatch();
    return proceed();
  }

  private void endMatch() {
    count++;
    copied = search.end();
    search.restartAfterMatch();
  }

  private void substitute(@Nullable Object value) {
    String text = Values.isTrue(value) ? Values.toText(value) : search.matched();
    if (text == null) {
      throw new LuaError("invalid replacement value (a " + Values.typeOf(value) + ")");
    }
    append(text, 0, text.length());
  }

  private void expand(String template) {
    int from = 0;
    for (int mark; (mark = template.indexOf('%', from)) >= 0; ) {
      append(template, from, mark);
      char c = mark + 1 < template.length() ? template.charAt(mark + 1) : 0;
      if (c >= '1' && c <= '9') {
        substitute(search.capture(c - '1'));
      } else {
        substitute(c == '0' ? search.matched() : String.valueOf(c));
      }
      from = Math.min(mark + 2, template.length());
    }
    append(template, from, template.length());
  }

  private void append(String text, int from, int to) {
    machine.checkLength((long) out.length() + to - from);
    machine.scan(32L + to - from);
    out.append(text, from, to);
  }
}
