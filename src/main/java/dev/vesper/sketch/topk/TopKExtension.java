package dev.vesper.sketch.topk;

import static dev.vesper.sketch.SketchCommands.changed;
import static dev.vesper.sketch.SketchCommands.changedAndOk;
import static dev.vesper.sketch.SketchCommands.check;
import static dev.vesper.sketch.SketchCommands.checkArity;
import static dev.vesper.sketch.SketchCommands.family;
import static dev.vesper.sketch.SketchCommands.integer;
import static dev.vesper.sketch.SketchCommands.reads;
import static dev.vesper.sketch.SketchCommands.replyEach;
import static dev.vesper.sketch.SketchCommands.replyFacts;
import static dev.vesper.sketch.SketchCommands.require;
import static dev.vesper.sketch.SketchCommands.writes;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.common.Allowance;
import dev.vesper.memory.Meter;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.Steps;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Top-k lists. */
public final class TopKExtension implements Extension {
  private static final String NO_KEY = "TopK: key does not exist";
  private static final int MOST_INCREMENT = 100_000;

  @Override
  public List<DataType<?>> types() {
    return List.of(new TopKType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family = family(host, "top-k", Category.TOPK);
    writes(family, "topk.reserve key k [width depth decay]", -3)
        .category(Category.FAST)
        .runs(TopKExtension::reserve, "Makes an empty list.");
    writes(family, "topk.add key item [item ...]", -3)
        .runs(call -> add(call, 1), "Counts items, and returns those that leave the list.");
    writes(family, "topk.incrby key item amount [item amount ...]", -4)
        .runs(call -> add(call, 2), "The same, with an amount for each.");
    reads(family, "topk.query key item [item ...]", -3)
        .runs(TopKExtension::query, "Tells whether items are in the list.");
    reads(family, "topk.count key item [item ...]", -3)
        .runs(TopKExtension::count, "Returns counts, which may be too low.");
    reads(family, "topk.list key [WITHCOUNT]", -2)
        .runs(TopKExtension::list, "Returns the list, the most frequent first.");
    reads(family, "topk.info key", 2)
        .category(Category.FAST)
        .runs(call -> replyFacts(call.reply(), existing(call).facts()), "Returns a list's sizes.");
  }

  private static TopK existing(Call call) {
    return require(call.db().read(call.key(), TopK.class), NO_KEY);
  }

  private static void reserve(Call call) {
    checkArity(call, call.size() == 3 || call.size() == 6);
    check(!call.db().contains(call.key()), "TopK: key already exists");
    boolean isSized = call.size() == 6;
    int k = (int) integer(call.arg(2), 1, TopK.MOST_K, "TopK: invalid k");
    int width =
        isSized ? (int) integer(call.arg(3), 1, Integer.MAX_VALUE, "TopK: invalid width") : 8;
    int depth =
        isSized ? (int) integer(call.arg(4), 1, Integer.MAX_VALUE, "TopK: invalid depth") : 7;
    double decay = isSized ? Doubles.parse(call.arg(5)) : 0.9;
    check(decay > 0 && decay <= 1, "TopK: invalid decay value. must be '<= 1' & '> 0'");
    Meter meter = new Allowance(call);
    meter.require(32L * k); // with what saving it takes
    Cells buckets =
        require(
            Cells.reserve((double) width * depth, TopK.BUCKET_BYTES, meter),
            "TopK: Insufficient memory to create topk data structure");
    changedAndOk(call, new TopK(width, depth, decay, buckets, Leaders.empty(k), 0));
  }

  /** As in Redis, the items before a bad amount are counted, and it ends the reply. */
  private static void add(Call call, int step) {
    checkArity(call, call.size() % step == 0);
    TopK sketch = require(call.db().write(call.key(), TopK.class), NO_KEY);
    Allowance.reserveItems(call, call.size());
    double contests = 0;
    for (int at = 2; at < call.size(); at += step) {
      long amount = amount(call, at, step);
      contests += isAmount(amount) ? sketch.stepsToContest(amount) : 0;
    }
    Steps.check(call, contests + stepsToCount(call, sketch, (call.size() - 2) / step));
    List<@Nullable Bytes> expelled = new ArrayList<>();
    int at = 2;
    for (; at < call.size(); at += step) {
      long amount = amount(call, at, step);
      if (!isAmount(amount)) {
        break;
      }
      expelled.add(sketch.add(call.arg(at), amount));
    }
    if (at > 2) {
      changed(call, sketch);
    }
    call.reply().array(expelled.size() + (at < call.size() ? 1L : 0));
    expelled.forEach(call.reply()::bulkOrNull);
    if (at < call.size()) {
      call.reply()
          .error(
              "TopK: increment must be an integer greater or equal to 0"
                  + " ".repeat(28)
                  + "and smaller or equal to 100,000");
    }
  }

  private static long amount(Call call, int item, int step) {
    return step == 1 ? 1 : Integers.parse(call.arg(item + 1));
  }

  private static boolean isAmount(long amount) {
    return amount >= 0 && amount <= MOST_INCREMENT;
  }

  /** Each item is hashed for each row, and looked for in the list. */
  private static double stepsToCount(Call call, TopK sketch, int items) {
    return sketch.depth * Steps.toHash(call) + sketch.stepsToList() * items;
  }

  private static void query(Call call) {
    TopK sketch = existing(call);
    Steps.check(call, sketch.stepsToList() * (call.size() - 2));
    replyEach(call, item -> call.reply().bool(sketch.isListed(item)));
  }

  private static void count(Call call) {
    TopK sketch = existing(call);
    Steps.check(call, stepsToCount(call, sketch, call.size() - 2));
    replyEach(call, item -> call.reply().integer(sketch.count(item)));
  }

  private static void list(Call call) {
    checkArity(call, call.size() <= 3);
    boolean withCounts = call.size() == 3;
    check(!withCounts || call.arg(2).is("withcount"), "WITHCOUNT keyword expected");
    List<Leaders.Leader> ranked = existing(call).leaders.ranked();
    call.reply().array(ranked.size() * (withCounts ? 2L : 1L));
    for (Leaders.Leader leader : ranked) {
      call.reply().bulkOrNull(leader.item());
      if (withCounts) {
        call.reply().integer(leader.count());
      }
    }
  }
}
