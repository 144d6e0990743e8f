package dev.vesper.sketch.countmin;

import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.sketch.SketchCommands.changed;
import static dev.vesper.sketch.SketchCommands.changedAndOk;
import static dev.vesper.sketch.SketchCommands.check;
import static dev.vesper.sketch.SketchCommands.checkArity;
import static dev.vesper.sketch.SketchCommands.family;
import static dev.vesper.sketch.SketchCommands.find;
import static dev.vesper.sketch.SketchCommands.fraction;
import static dev.vesper.sketch.SketchCommands.integer;
import static dev.vesper.sketch.SketchCommands.reads;
import static dev.vesper.sketch.SketchCommands.replyEach;
import static dev.vesper.sketch.SketchCommands.replyFacts;
import static dev.vesper.sketch.SketchCommands.require;
import static dev.vesper.sketch.SketchCommands.writes;

import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.sketch.Cells;
import dev.vesper.sketch.SketchCommands;
import dev.vesper.sketch.Steps;
import java.util.ArrayList;
import java.util.List;

/** Count-min sketches. */
public final class CountMinExtension implements Extension {
  private static final String NO_KEY = "CMS: key does not exist";

  @Override
  public List<DataType<?>> types() {
    return List.of(new CountMinType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family = family(host, "count-min-sketch", Category.CMS);
    writes(family, "cms.initbydim key width depth", 4)
        .category(Category.FAST)
        .runs(CountMinExtension::createBySize, "Makes a sketch of a size.");
    writes(family, "cms.initbyprob key error probability", 4)
        .category(Category.FAST)
        .runs(
            CountMinExtension::createByError,
            "Makes a sketch that passes an error with at most this probability.");
    writes(family, "cms.incrby key item amount [item amount ...]", -4)
        .runs(CountMinExtension::increment, "Adds to the counts of items.");
    reads(family, "cms.query key item [item ...]", -3)
        .runs(CountMinExtension::query, "Returns counts, which are never too low.");
    writes(
            family,
            "cms.merge destination numkeys source [source ...] [WEIGHTS weight [weight ...]]",
            -4)
        .keys(new KeySpec.Counted(2, READS))
        .keysFoundBy(SketchCommands::findMergedKeys)
        .runs(CountMinExtension::merge, "Sets a sketch to a weighted sum of others.");
    reads(family, "cms.info key", 2)
        .category(Category.FAST)
        .runs(
            call -> replyFacts(call.reply(), existing(call, 1).facts()),
            "Returns a sketch's size and total.");
  }

  private static CountMin existing(Call call, int position) {
    return require(call.db().read(call.arg(position), CountMin.class), NO_KEY);
  }

  private static void createBySize(Call call) {
    check(!call.db().contains(call.key()), "CMS: key already exists");
    long width = integer(call.arg(2), 1, Long.MAX_VALUE, "CMS: invalid width");
    create(
        call,
        (double) width,
        (double) integer(call.arg(3), 1, Long.MAX_VALUE, "CMS: invalid depth"));
  }

  private static void createByError(Call call) {
    check(!call.db().contains(call.key()), "CMS: key already exists");
    double error = fraction(call.arg(2), "CMS: invalid overestimation value");
    float probability = (float) fraction(call.arg(3), "CMS: invalid prob value");
    // In single precision, as in Redis.
    float halvings = (float) StrictMath.log10(probability) / (float) StrictMath.log10(0.5);
    create(call, Math.ceil(2 / error), Math.max(1, Math.ceil(halvings)));
  }

  private static void create(Call call, double width, double depth) {
    Cells counters =
        require(
            Cells.reserve(width * depth, Integer.BYTES, new Allowance(call)),
            "CMS: Insufficient memory to create the key");
    changedAndOk(call, new CountMin((int) width, (int) depth, 0, counters));
  }

  private static void increment(Call call) {
    checkArity(call, call.size() % 2 == 0);
    CountMin sketch = require(call.db().write(call.key(), CountMin.class), NO_KEY);
    Steps.check(call, sketch.depth * Steps.toHash(call));
    long[] counts = new long[call.size() / 2 - 1];
    for (int i = 0; i < counts.length; i++) {
      counts[i] = integer(call.arg(3 + 2 * i), "CMS: Cannot parse number");
      check(counts[i] >= 0, "CMS: Number cannot be negative");
    }
    for (int i = 0; i < counts.length; i++) {
      counts[i] = sketch.add(call.arg(2 + 2 * i), counts[i]);
    }
    changed(call, sketch);
    call.reply().array(counts.length);
    for (long count : counts) {
      if (count == CountMin.FULL) {
        call.reply().error("CMS: INCRBY overflow");
      } else {
        call.reply().integer(count);
      }
    }
  }

  private static void query(Call call) {
    CountMin sketch = existing(call, 1);
    Steps.check(call, sketch.depth * Steps.toHash(call));
    replyEach(call, item -> call.reply().integer(sketch.estimate(item)));
  }

  private static void merge(Call call) {
    CountMin target = require(call.db().write(call.key(), CountMin.class), NO_KEY);
    long count = integer(call.arg(2), "CMS: invalid numkeys");
    check(count > 0, "CMS: Number of keys must be positive");
    int option = find(call, 3, "weights");
    if (option < 0) {
      check(count == call.size() - 3, "CMS: wrong number of keys");
    } else {
      check(
          option - 3 == count && call.size() - option - 1 == count,
          "CMS: wrong number of keys/weights");
    }
    List<CountMin> sources = new ArrayList<>();
    long[] weights = new long[(int) count];
    for (int i = 0; i < count; i++) {
      weights[i] = option < 0 ? 1 : integer(call.arg(option + 1 + i), "CMS: invalid weight value");
      CountMin source = existing(call, 3 + i);
      check(
          source.width == target.width && source.depth == target.depth,
          "CMS: width/depth is not equal");
      sources.add(source);
    }
    Steps.checkRepeats(call, sources, source -> source.counters().length());
    call.reserve(target.memoryUsage());
    check(target.merge(sources, weights), "CMS: MERGE overflow");
    changedAndOk(call, target);
  }
}
