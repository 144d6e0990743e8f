package dev.vesper.lua.library;

import dev.vesper.lua.LuaError;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.lua.library.LuaPattern.Item;
import dev.vesper.lua.library.LuaPattern.Kind;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;

/**
 * Looks for a pattern in a string. It backtracks without recursion and pauses when the machine's
 * budget is spent, so a pattern that takes for ever is as killable as a loop that does.
 *
 * <p>Patterns have no alternatives and no repeated groups, so each item has at most one choice open
 * at a time, and captures need no undoing: a retry passes them again.
 */
final class Search {
  /** How far {@link #advance} has come. */
  enum Outcome {
    FOUND,
    ABSENT,
    PAUSED
  }

  private static final int NOWHERE = -1;
  private static final int LONGEST_SKIP = 4096;

  /** In place of a capture's end. */
  private static final int POSITION = -2;

  private final Machine machine;
  private final LuaPattern pattern;
  private final Item[] items;
  private final String subject;
  private final boolean anchored;

  /** The start and the end of each capture. */
  private final int[] bounds;

  /** For each open choice: its item, where that began, and where it ends for now. */
  private final int[] choices;

  private int choiceTop;
  private int start;
  private int at;
  private int item;

  Search(Machine machine, LuaPattern pattern, String subject, boolean anchored) {
    this.machine = machine;
    this.pattern = pattern;
    this.items = pattern.items();
    this.subject = subject;
    this.anchored = anchored;
    this.bounds = new int[2 * pattern.captures()];
    this.choices = new int[3 * items.length];
  }

  void restartAt(int position) {
    start = position;
    at = position;
    item = 0;
    choiceTop = 0;
  }

  /** Goes on after the last match, and past an empty one. */
  void restartAfterMatch() {
    restartAt(at == start ? at + 1 : at);
  }

  int start() {
    return start;
  }

  int end() {
    return at;
  }

  Outcome advance() {
    while (start <= subject.length()) {
      if (item == items.length) {
        return Outcome.FOUND;
      } else if (machine.isSpent()) {
        return Outcome.PAUSED;
      }
      int end = match(items[item]);
      machine.spend(1);
      if (end != NOWHERE) {
        at = end;
        item++;
      } else if (!backtrack()) {
        restartAt(anchored ? subject.length() + 1 : nextOpener());
      }
    }
    return Outcome.ABSENT;
  }

  private int nextOpener() {
    ByteSet openers = pattern.openers();
    int end = Math.min(subject.length(), start + LONGEST_SKIP);
    int next = start + 1;
    while (next < end && !openers.has(subject.charAt(next))) {
      next++;
    }
    machine.spend((next - start) / 4);
    return next;
  }

  /** A builtin's outcome: that of the supplier after a match, or else the value given. */
  @Nullable Object then(Supplier<@Nullable Object> found, @Nullable Object absent) {
    return switch (advance()) {
      case FOUND -> found.get();
      case ABSENT -> absent;
      case PAUSED -> new Request.Pause(none -> then(found, absent));
    };
  }

  /** Where the item's first choice ends. */
  private int match(Item next) {
    return switch (next.kind()) {
      case ONE -> takes(next, at) ? at + 1 : NOWHERE;
      case OPTIONAL -> choose(takes(next, at) ? at + 1 : at);
      case GREEDY -> choose(longestRun(next));
      case LAZY -> choose(at);
      case OPEN, POSITION -> {
        bounds[2 * next.capture()] = at;
        bounds[2 * next.capture() + 1] = POSITION;
        yield at;
      }
      case CLOSE -> {
        bounds[2 * next.capture() + 1] = at;
        yield at;
      }
      case BACK_REFERENCE -> again(bounds[2 * next.capture()], bounds[2 * next.capture() + 1]);
      case BALANCED -> balanced(next.text().charAt(0), next.text().charAt(1));
      case FRONTIER -> !next.set().has(byteAt(at - 1)) && next.set().has(byteAt(at)) ? at : NOWHERE;
      case END -> at == subject.length() ? at : NOWHERE;
      case MALFORMED -> throw new LuaError(next.text());
    };
  }

  private int choose(int end) {
    choices[choiceTop++] = item;
    choices[choiceTop++] = at;
    choices[choiceTop++] = end;
    return end;
  }

  /** Takes the next choice of the latest item that has one left. */
  private boolean backtrack() {
    for (; choiceTop > 0; choiceTop -= 3) {
      Item chooser = items[choices[choiceTop - 3]];
      int end = choices[choiceTop - 1];
      boolean lazy = chooser.kind() == Kind.LAZY;
      if (lazy ? takes(chooser, end) : end > choices[choiceTop - 2]) {
        at = lazy ? end + 1 : end - 1;
        choices[choiceTop - 1] = at;
        item = choices[choiceTop - 3] + 1;
        return true;
      }
    }
    return false;
  }

  private boolean takes(Item taker, int position) {
    return position < subject.length() && taker.set().has(subject.charAt(position));
  }

  private int byteAt(int position) {
    return position < 0 || position >= subject.length() ? 0 : subject.charAt(position);
  }

  private int longestRun(Item repeated) {
    int end = at;
    while (takes(repeated, end)) {
      end++;
    }
    machine.spend(end - at);
    return end;
  }

  private int again(int from, int to) {
    if (to == POSITION) {
      return NOWHERE;
    }
    machine.scan(to - from);
    return subject.regionMatches(at, subject, from, to - from) ? at + to - from : NOWHERE;
  }

  private int balanced(char opener, char closer) {
    if (byteAt(at) != opener) {
      return NOWHERE;
    }
    int depth = 1;
    int end = at + 1;
    while (depth > 0 && end < subject.length()) {
      char c = subject.charAt(end++);
      depth += c == closer ? -1 : c == opener ? 1 : 0;
    }
    machine.spend(end - at);
    return depth == 0 ? end : NOWHERE;
  }

  String matched() {
    return cut(start, at);
  }

  /** A capture, from 0. In a pattern without any, the first is the whole match. */
  Object capture(int index) {
    if (index == 0 && bounds.length == 0) {
      return matched();
    } else if (index >= pattern.captures()) {
      throw new LuaError("invalid capture index");
    } else if (pattern.isUnfinished(index)) {
      throw new LuaError("unfinished capture");
    }
    int end = bounds[2 * index + 1];
    return end == POSITION ? (Object) (bounds[2 * index] + 1.0) : cut(bounds[2 * index], end);
  }

  /** The captures, or else the whole match. */
  Object[] captures() {
    Object[] values = new Object[Math.max(1, pattern.captures())];
    for (int i = 0; i < values.length; i++) {
      values[i] = capture(i);
    }
    return values;
  }

  /** The first and the last index of the match, and the captures. */
  Object[] location() {
    Object[] values = new Object[2 + pattern.captures()];
    values[0] = start + 1.0;
    values[1] = (double) at;
    for (int i = 2; i < values.length; i++) {
      values[i] = capture(i - 2);
    }
    return values;
  }

  private String cut(int from, int to) {
    machine.allocate(to - from);
    return subject.substring(from, to);
  }
}
