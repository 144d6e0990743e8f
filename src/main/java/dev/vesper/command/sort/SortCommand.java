package dev.vesper.command.sort;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.RadixSort;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Destination;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.keyspace.WrongTypeException;
import dev.vesper.memory.Meter;
import dev.vesper.type.Elements;
import dev.vesper.type.Value;
import dev.vesper.type.hash.HashValue;
import dev.vesper.type.list.ListValue;
import dev.vesper.type.list.ListValue.End;
import dev.vesper.type.set.SetValue;
import dev.vesper.type.string.StringValue;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.function.Consumer;
import java.util.function.Predicate;
import org.jspecify.annotations.Nullable;

/** One SORT or SORT_RO. */
public final class SortCommand {
  private static final KeyEvent STORED = KeyEvent.of(ListValue.TYPE, "sortstore");
  private static final int ELEMENTS_PER_EFFECT = 1024;
  private static final String OPTIONS =
      " key [BY pattern] [LIMIT offset count] [GET pattern [GET pattern ...]] [ASC | DESC] [ALPHA]";

  /** Names the string at {@code prefix*suffix}, or the field {@code prefix*suffix->name}. */
  private record Pattern(Bytes text, int star, int suffixEnd, @Nullable Bytes field) {
    static Pattern of(Bytes text) {
      int star = text.indexOf('*', 0);
      int arrow = text.toString().indexOf("->", star);
      return arrow >= 0 && arrow + 2 < text.length()
          ? new Pattern(text, star, arrow, text.slice(arrow + 2, text.length()))
          : new Pattern(text, star, text.length(), null);
    }

    Bytes key(Bytes element) {
      byte[] key = new byte[Math.addExact(suffixEnd - 1, element.length())];
      int end = element.copyTo(key, text.slice(0, star).copyTo(key, 0));
      text.slice(star + 1, suffixEnd).copyTo(key, end);
      return Bytes.wrap(key);
    }
  }

  private final Call call;
  private final Meter meter;
  private final List<Pattern> gets = new ArrayList<>();
  private boolean descending;
  private boolean alpha;
  private boolean unsorted;
  private long offset;
  private long count = -1;
  private @Nullable Pattern by;
  private @Nullable Bytes destination;

  private SortCommand(Call call, Predicate<Call> readsAllKeys, boolean mayStore) {
    this.call = call;
    this.meter = new Allowance(call);
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("asc")) {
        descending = false;
      } else if (options.take("desc")) {
        descending = true;
      } else if (options.take("alpha")) {
        alpha = true;
      } else if (options.take("limit", 2)) {
        offset = Math.max(0, options.nextInteger());
        count = options.nextInteger();
      } else if (mayStore && options.take("store", 1)) {
        destination = options.next();
      } else if (options.take("by", 1)) {
        by = Pattern.of(options.next());
        if (by.star() < 0) {
          unsorted = true;
        } else {
          requireAllKeys(readsAllKeys, "BY");
        }
      } else if (options.take("get", 1)) {
        requireAllKeys(readsAllKeys, "GET");
        gets.add(Pattern.of(options.next()));
      } else {
        throw CommandException.syntax();
      }
    }
  }

  /** The predicate tells whether a call's user may read keys that it does not name. */
  public static void register(CommandTable table, Predicate<Call> readsAllKeys) {
    CommandTable.Family family =
        table.family(
            "generic", Category.SET, Category.SORTEDSET, Category.LIST, Category.DANGEROUS);
    family
        .add("sort" + OPTIONS + " [STORE destination]", -2, WRITE, DENYOOM)
        .key(1, READS)
        .keys(new KeySpec.Unknown(READS))
        .keys(new KeySpec.Unknown(OVERWRITES))
        .keysFoundBy(SortCommand::findKeys)
        .keyPatternsFoundBy(SortCommand::findPatterns)
        .runs(
            call -> new SortCommand(call, readsAllKeys, true).run(),
            "Sorts a list, set or sorted set.");
    family
        .add("sort_ro" + OPTIONS, -2, READONLY)
        .key(1, READS)
        .keys(new KeySpec.Unknown(READS))
        .keyPatternsFoundBy(SortCommand::findPatterns)
        .runs(call -> new SortCommand(call, readsAllKeys, false).run(), "SORT without STORE.");
  }

  /** A pattern can reach any key. */
  private void requireAllKeys(Predicate<Call> readsAllKeys, String option) {
    if (!readsAllKeys.test(call)) {
      throw error(option + " option of SORT denied due to insufficient ACL permissions.");
    }
  }

  private void run() {
    List<Bytes> elements = select(call.db().read(call.key()));
    if (destination != null) {
      store(destination, elements);
    } else {
      call.reply().array((long) elements.size() * Math.max(1, gets.size()));
      project(elements, call.reply()::bulkOrNull);
    }
  }

  private List<Bytes> select(@Nullable Value value) {
    Allowance.reserveItems(
        call,
        value instanceof ListValue all
            ? all.size()
            : value instanceof Elements<?> all ? all.size() : 0);
    List<Bytes> elements = new ArrayList<>();
    if (value instanceof ListValue list) {
      list.forEach(elements::add);
    } else if (value instanceof SortedSetValue set) {
      set.forEach(element -> elements.add(element.member()));
    } else if (value instanceof SetValue set) {
      set.forEach(elements::add);
      if (unsorted && (destination != null || call.isInScript())) {
        // What is stored, or what a script acts on, must not depend on a table's order.
        unsorted = false;
        alpha = true;
        by = null;
      }
    } else if (value != null) {
      throw new WrongTypeException();
    }

    if (unsorted && descending && !(value instanceof SetValue)) {
      Collections.reverse(elements);
    }
    int from = (int) Math.min(offset, elements.size());
    int left = elements.size() - from;
    int to = from + (int) (count < 0 ? left : Math.min(count, left));
    return unsorted ? elements.subList(from, to) : sort(elements, from, to);
  }

  /** The elements that sorting would put between two indexes. */
  private List<Bytes> sort(List<Bytes> elements, int from, int to) {
    long[] keys = new long[elements.size()];
    List<Bytes> texts = alpha && by != null ? new ArrayList<>(keys.length) : elements;
    for (int i = 0; i < keys.length; i++) {
      Bytes weight = by == null ? elements.get(i) : lookUp(by, elements.get(i));
      if (!alpha) {
        keys[i] = RadixSort.key(weight == null ? 0 : number(weight));
      } else if (by != null) {
        // A missing weight comes before all others.
        keys[i] = weight == null ? 0 : 1;
        meter.require(weight == null ? 0 : weight.length() + (long) Allowance.ITEM_BYTES);
        texts.add(weight == null ? Bytes.EMPTY : weight.copy());
      }
    }
    int[] order = RadixSort.order(keys, keys.length, texts::get, descending, to);
    List<Bytes> sorted = new ArrayList<>(to - from);
    for (int i = from; i < to; i++) {
      sorted.add(elements.get(order[i]));
    }
    return sorted;
  }

  private static double number(Bytes weight) {
    double number = Doubles.parseLenient(weight);
    if (Double.isNaN(number)
        || (Double.isInfinite(number) && Double.isNaN(Doubles.parse(weight)))) {
      throw error("One or more scores can't be converted into double");
    }
    return number;
  }

  private void project(List<Bytes> elements, Consumer<@Nullable Bytes> output) {
    for (Bytes element : elements) {
      if (gets.isEmpty()) {
        output.accept(element);
      }
      for (int i = 0; i < gets.size(); i++) {
        output.accept(lookUp(gets.get(i), element));
      }
    }
  }

  /** What the pattern names for an element, until the next key is read. */
  private @Nullable Bytes lookUp(Pattern pattern, Bytes element) {
    if (pattern.star() < 0) {
      return pattern.text().is("#") ? element : null;
    }
    Value value = call.db().read(pattern.key(element));
    Bytes field = pattern.field();
    if (field != null) {
      return value instanceof HashValue hash ? hash.get(field) : null;
    }
    return value instanceof StringValue string ? string.bytes() : null;
  }

  private void store(Bytes key, List<Bytes> elements) {
    List<Bytes> result = new ArrayList<>();
    project(
        elements,
        found -> {
          Bytes element = found == null ? Bytes.EMPTY : found;
          meter.require(
              (element.length() + Allowance.ITEM_BYTES / 2L) * (1 + (1 + call.sinkCount())));
          result.add(element.copy());
        });
    ListValue list = new ListValue();
    result.forEach(element -> list.push(End.TAIL, element, call.limits()));
    if (!result.isEmpty() || call.db().contains(key)) {
      Destination.store(call, key, list, STORED);
      // Equal weights and another server's collation could give another order.
      Effect.of("DEL").and(key).emit(call);
      for (int from = 0; from < result.size(); from += ELEMENTS_PER_EFFECT) {
        int to = Math.min(result.size(), from + ELEMENTS_PER_EFFECT);
        Effect.of("RPUSH").and(key).and(result.subList(from, to)).emit(call);
      }
    }
    call.reply().integer(result.size());
  }

  /** The last STORE counts, and a pattern may itself be the word "store". */
  private static void findKeys(Bytes[] args, KeyFinder.Found found) {
    found.key(1, KeyAccess.READS);
    int destination = 0;
    for (int at = 2; at < args.length - 1; at++) {
      if (args[at].is("store")) {
        destination = ++at;
      } else if (args[at].is("by") || args[at].is("get")) {
        at++;
      }
    }
    if (destination > 0) {
      found.key(destination, KeyAccess.OVERWRITES);
    }
  }

  private static List<Bytes> findPatterns(Bytes[] args) {
    List<Bytes> patterns = new ArrayList<>();
    for (int at = 2; at < args.length - 1; at++) {
      if (args[at].is("store")) {
        at++;
      } else if (args[at].is("by") || args[at].is("get")) {
        patterns.add(args[++at]);
      }
    }
    return patterns;
  }
}
