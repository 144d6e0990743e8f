package dev.vesper.lua.library;

import dev.vesper.lua.Args;
import dev.vesper.lua.Continuation;
import dev.vesper.lua.LuaError;
import dev.vesper.lua.LuaFunction;
import dev.vesper.lua.LuaTable;
import dev.vesper.lua.Machine;
import dev.vesper.lua.Request;
import dev.vesper.lua.Values;
import java.util.ArrayDeque;
import java.util.Arrays;
import java.util.Deque;
import org.jspecify.annotations.Nullable;

/**
 * One run of {@code table.sort}, as a state machine that stops at each comparison.
 *
 * <p>It is a quicksort around a median of three that compares the same pairs as Lua 5.1, because
 * scripts can see that: in the order of equal items, and in when a bad order function is noticed.
 */
final class Sort implements Continuation {
  /** What the pending comparison decides. */
  private enum Question {
    ENDS_REVERSED,
    MIDDLE_BELOW_LOW,
    MIDDLE_ABOVE_HIGH,
    LEFT_BELOW_PIVOT,
    RIGHT_ABOVE_PIVOT,
    NONE
  }

  /** The most items, and the longest strings, that are sorted without a pause. */
  private static final int MOST_AT_ONCE = 8192;

  private static final int LONGEST_AT_ONCE = 256;

  private record Range(int low, int high) {}

  private final Machine machine;
  private final LuaTable table;
  private final @Nullable LuaFunction order;
  private final Deque<Range> unsorted = new ArrayDeque<>();
  private final @Nullable Object[] pair = new Object[2];
  private final Request comparison;
  private Question question = Question.NONE;
  private @Nullable Object pivot;
  private int low;
  private int high;
  private int left;
  private int right;

  private Sort(Machine machine, LuaTable table, @Nullable LuaFunction order) {
    this.machine = machine;
    this.table = table;
    this.order = order;
    this.comparison = Request.call(order, this, pair);
  }

  static Object start(Args args) {
    LuaTable table = args.table(1);
    if (args.get(2) == null && sortedAtOnce(args.machine(), table)) {
      return Values.of();
    }
    Sort sort = new Sort(args.machine(), table, args.get(2) == null ? null : args.function(2));
    sort.plan(1, table.length());
    sort.nextRange();
    return sort.proceed();
  }

  /** Among strings alone, or numbers alone, no script can tell which pairs were compared. */
  private static boolean sortedAtOnce(Machine machine, LuaTable table) {
    int length = table.length();
    if (length > MOST_AT_ONCE || table.isReadOnly()) {
      return false;
    }
    machine.spend(8L * length);
    return table.item(1) instanceof String
        ? sortedStrings(table, length)
        : sortedNumbers(table, length);
  }

  private static boolean sortedStrings(LuaTable table, int length) {
    Object[] strings = new Object[length];
    for (int i = 0; i < length; i++) {
      if (!(table.item(i + 1) instanceof String text) || text.length() > LONGEST_AT_ONCE) {
        return false;
      }
      strings[i] = text;
    }
    Arrays.sort(strings);
    for (int i = 0; i < length; i++) {
      table.setItem(i + 1, strings[i]);
    }
    return true;
  }

  private static boolean sortedNumbers(LuaTable table, int length) {
    double[] numbers = new double[length];
    for (int i = 0; i < length; i++) {
      // NaN has no order, and -0 equals a number that looks different.
      if (!(table.item(i + 1) instanceof Double number) || number.isNaN() || number.equals(-0.0)) {
        return false;
      }
      numbers[i] = number;
    }
    Arrays.sort(numbers);
    for (int i = 0; i < length; i++) {
      table.setItem(i + 1, numbers[i]);
    }
    return true;
  }

  @Override
  public Object resume(@Nullable Object[] results) {
    answer(Values.isTrue(Values.first(results)));
    return proceed();
  }

  private Object proceed() {
    while (question != Question.NONE) {
      if (order != null) {
        return comparison;
      } else if (machine.isSpent()) {
        return new Request.Pause(none -> proceed());
      }
      machine.spend(2);
      Object less = less();
      if (less instanceof Request.Invoke metamethod) {
        return Request.call(metamethod.function(), this, metamethod.arguments());
      }
      answer(Values.isTrue(less));
    }
    return Values.of();
  }

  private Object less() {
    try {
      return machine.less(pair[0], pair[1]);
    } catch (LuaError unordered) {
      throw LuaError.of(unordered.getMessage());
    }
  }

  private void ask(Question next, @Nullable Object a, @Nullable Object b) {
    question = next;
    pair[0] = a;
    pair[1] = b;
  }

  private void answer(boolean yes) {
    int middle = (low + high) >>> 1;
    switch (question) {
      case ENDS_REVERSED -> {
        swapIf(yes, low, high);
        if (high - low == 1) {
          nextRange();
        } else {
          ask(Question.MIDDLE_BELOW_LOW, table.item(middle), table.item(low));
        }
      }
      case MIDDLE_BELOW_LOW -> {
        swapIf(yes, middle, low);
        if (yes) {
          partition(middle);
        } else {
          ask(Question.MIDDLE_ABOVE_HIGH, table.item(high), table.item(middle));
        }
      }
      case MIDDLE_ABOVE_HIGH -> {
        swapIf(yes, middle, high);
        partition(middle);
      }
      case LEFT_BELOW_PIVOT -> {
        if (yes) {
          checkOrder(left <= high);
          stepLeft();
        } else {
          stepRight();
        }
      }
      default -> {
        if (yes) {
          checkOrder(right >= low);
          stepRight();
        } else if (left <= right) {
          swapIf(true, left, right);
          stepLeft();
        } else {
          split();
        }
      }
    }
  }

  private void partition(int middle) {
    if (high - low == 2) {
      nextRange();
      return;
    }
    pivot = table.item(middle);
    swapIf(true, middle, high - 1);
    left = low;
    right = high - 1;
    stepLeft();
  }

  private void stepLeft() {
    ask(Question.LEFT_BELOW_PIVOT, table.item(++left), pivot);
  }

  private void stepRight() {
    ask(Question.RIGHT_ABOVE_PIVOT, pivot, table.item(--right));
  }

  /** Puts the pivot in its place. The smaller side goes first, which keeps the plan short. */
  private void split() {
    swapIf(true, high - 1, left);
    if (left - low < high - left) {
      plan(left + 1, high);
      plan(low, left - 1);
    } else {
      plan(low, left - 1);
      plan(left + 1, high);
    }
    nextRange();
  }

  private void plan(int from, int to) {
    if (from < to) {
      unsorted.push(new Range(from, to));
    }
  }

  private void nextRange() {
    Range range = unsorted.poll();
    if (range == null) {
      question = Question.NONE;
      return;
    }
    low = range.low();
    high = range.high();
    ask(Question.ENDS_REVERSED, table.item(high), table.item(low));
  }

  private void swapIf(boolean needed, int i, int j) {
    if (needed) {
      table.checkWritable();
      Object moved = table.item(i);
      table.setItem(i, table.item(j));
      table.setItem(j, moved);
    }
  }

  private static void checkOrder(boolean withinRange) {
    if (!withinRange) {
      throw new LuaError("invalid order function for sorting");
    }
  }
}
