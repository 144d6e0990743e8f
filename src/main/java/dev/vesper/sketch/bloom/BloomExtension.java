package dev.vesper.sketch.bloom;

import static dev.vesper.command.Flag.FAST;
import static dev.vesper.sketch.FilterCommands.EXISTS;
import static dev.vesper.sketch.FilterCommands.MOST_CAPACITY;
import static dev.vesper.sketch.FilterCommands.MOST_EXPANSION;
import static dev.vesper.sketch.FilterCommands.NOT_FOUND;
import static dev.vesper.sketch.FilterCommands.NO_ROOM;
import static dev.vesper.sketch.FilterCommands.TOO_LARGE;
import static dev.vesper.sketch.FilterCommands.add;
import static dev.vesper.sketch.FilterCommands.dump;
import static dev.vesper.sketch.FilterCommands.exists;
import static dev.vesper.sketch.FilterCommands.replyError;
import static dev.vesper.sketch.SketchCommands.changedAndOk;
import static dev.vesper.sketch.SketchCommands.check;
import static dev.vesper.sketch.SketchCommands.checkArity;
import static dev.vesper.sketch.SketchCommands.decimal;
import static dev.vesper.sketch.SketchCommands.family;
import static dev.vesper.sketch.SketchCommands.find;
import static dev.vesper.sketch.SketchCommands.fraction;
import static dev.vesper.sketch.SketchCommands.integer;
import static dev.vesper.sketch.SketchCommands.reads;
import static dev.vesper.sketch.SketchCommands.replyFact;
import static dev.vesper.sketch.SketchCommands.replyFacts;
import static dev.vesper.sketch.SketchCommands.require;
import static dev.vesper.sketch.SketchCommands.writes;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.common.Allowance;
import dev.vesper.memory.Meter;
import dev.vesper.sketch.Filter;
import java.math.BigDecimal;
import java.math.MathContext;
import java.math.RoundingMode;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** Bloom filters. */
public final class BloomExtension implements Extension {
  private static final double MOST_ERROR = 0.25;
  private static final List<String> FACTS =
      List.of("capacity", "size", "filters", "items", "expansion");

  /** What a filter is made with. */
  private static final class Sizes {
    long capacity = 100;
    double error = 0.01;
    long growth = 2;
    boolean scales = true;

    BloomFilter create(Call call) {
      return require(
          BloomFilter.create(
              capacity,
              Math.min(error, MOST_ERROR),
              growth,
              scales && growth > 0,
              new Allowance(call)),
          TOO_LARGE);
    }
  }

  @Override
  public List<DataType<?>> types() {
    return List.of(new BloomType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family = family(host, "bloom-filter", Category.BLOOM);
    writes(family, "bf.reserve key error capacity [EXPANSION rate] [NONSCALING]", -4)
        .category(Category.FAST)
        .runs(BloomExtension::reserve, "Makes an empty filter.");
    writes(family, "bf.add key item", 3)
        .runs(
            call -> insert(call, 2, new Sizes(), false),
            "Adds an item, and tells whether it was new.");
    writes(family, "bf.madd key item [item ...]", -3)
        .runs(call -> insert(call, 2, new Sizes(), true), "Adds items.");
    writes(
            family,
            "bf.insert key [CAPACITY capacity] [ERROR error] [EXPANSION rate] [NOCREATE] [NONSCALING] ITEMS item [item ...]",
            -4)
        .runs(BloomExtension::insert, "Adds items, to a filter that it may make.");
    reads(family, "bf.exists key item", 3, FAST)
        .runs(
            call -> exists(call, BloomFilter.class, false),
            "Tells whether an item may have been added.");
    reads(family, "bf.mexists key item [item ...]", -3, FAST)
        .runs(call -> exists(call, BloomFilter.class, true), "Tells that of several items.");
    reads(family, "bf.card key", 2, FAST)
        .category(Category.FAST)
        .runs(BloomExtension::count, "Returns how many items were new when added.");
    reads(family, "bf.info key [CAPACITY | SIZE | FILTERS | ITEMS | EXPANSION]", -2, FAST)
        .category(Category.FAST)
        .runs(BloomExtension::info, "Returns a filter's sizes.");
    reads(family, "bf.debug key", 2, FAST)
        .runs(BloomExtension::debug, "Describes each filter of the chain.");
    reads(family, "bf.scandump key cursor", 3, FAST)
        .runs(BloomExtension::scan, "Returns the next chunk of a filter.");
    writes(family, "bf.loadchunk key cursor data", 4)
        .runs(BloomExtension::load, "Loads a chunk that BF.SCANDUMP gave.");
  }

  private static BloomFilter existing(Call call) {
    return require(call.db().read(call.key(), BloomFilter.class), NOT_FOUND);
  }

  private static void reserve(Call call) {
    checkArity(call, call.size() <= 7);
    Sizes sizes = new Sizes();
    sizes.error = decimal(call.arg(2), "ERR bad error rate");
    check(
        sizes.error > 0 && sizes.error < 1,
        "ERR error rate must be in the range (0.000000, 1.000000)");
    sizes.capacity = integer(call.arg(3), "ERR bad capacity");
    check(
        sizes.capacity >= 1 && sizes.capacity <= MOST_CAPACITY,
        "ERR capacity must be in the range [1, 1073741824]");
    sizes.scales = find(call, 4, "nonscaling") < 0;
    int option = find(call, 4, "expansion");
    if (option >= 0) {
      check(option + 1 < call.size(), "ERR no expansion");
      sizes.growth = integer(call.arg(option + 1), "ERR bad expansion");
      check(sizes.scales || sizes.growth == 0, "Nonscaling filters cannot expand");
      check(
          sizes.growth >= 0 && sizes.growth <= MOST_EXPANSION,
          "ERR expansion must be in the range [0, 32768]");
    }
    check(call.db().write(call.key(), BloomFilter.class) == null, EXISTS);
    changedAndOk(call, sizes.create(call));
  }

  private static void insert(Call call) {
    Sizes sizes = new Sizes();
    boolean creates = true;
    int at = 2;
    for (; at < call.size() && !call.arg(at).is("items"); at++) {
      Bytes word = call.arg(at);
      if (word.is("nocreate")) {
        creates = false;
      } else if (word.is("nonscaling")) {
        sizes.scales = false;
      } else {
        check(
            word.is("error") || word.is("capacity") || word.is("expansion"),
            "Unknown argument received");
        checkArity(call, ++at < call.size());
        if (word.is("error")) {
          sizes.error = fraction(call.arg(at), "Bad error rate");
        } else if (word.is("capacity")) {
          sizes.capacity = integer(call.arg(at), 1, MOST_CAPACITY, "Bad capacity");
        } else {
          sizes.growth = integer(call.arg(at), 0, MOST_EXPANSION, "Bad expansion");
        }
      }
    }
    checkArity(call, at + 1 < call.size());
    insert(call, at + 1, creates ? sizes : null, true);
  }

  private static void insert(Call call, int first, @Nullable Sizes sizes, boolean isMany) {
    BloomFilter found = call.db().write(call.key(), BloomFilter.class);
    BloomFilter filter = found != null ? found : require(sizes, NOT_FOUND).create(call);
    Meter meter = new Allowance(call);
    List<Filter.Outcome> outcomes =
        add(call, filter, found == null, first, true, item -> filter.add(item, meter));
    if (isMany) {
      call.reply().array(outcomes.size());
    }
    for (Filter.Outcome outcome : outcomes) {
      switch (outcome) {
        case ADDED, PRESENT -> call.reply().bool(outcome == Filter.Outcome.ADDED);
        case FULL -> replyError(call, "ERR non scaling filter is full", isMany);
        case CANNOT_GROW -> replyError(call, NO_ROOM, isMany);
      }
    }
  }

  private static void count(Call call) {
    BloomFilter filter = call.db().read(call.key(), BloomFilter.class);
    call.reply().integer(filter == null ? 0 : filter.items);
  }

  private static void info(Call call) {
    checkArity(call, call.size() <= 3);
    Map<String, @Nullable Number> facts = existing(call).facts();
    if (call.size() == 2) {
      replyFacts(call.reply(), facts);
      return;
    }
    int index = FACTS.indexOf(CommandException.clip(call.arg(2)).toLowerCase(Locale.ROOT));
    check(index >= 0, "Invalid information value");
    String name = List.copyOf(facts.keySet()).get(index);
    if (call.reply().isResp3()) {
      call.reply().map(1);
      call.reply().status(name);
    } else {
      call.reply().array(1);
    }
    replyFact(call.reply(), facts.get(name));
  }

  private static void debug(Call call) {
    BloomFilter filter = existing(call);
    call.reply().array(1L + filter.links.size());
    call.reply().bulk("size:" + filter.items);
    for (Link link : filter.links) {
      call.reply()
          .bulk(
              String.format(
                  Locale.ROOT,
                  "bytes:%d bits:%d hashes:%d hashwidth:%d capacity:%d size:%d ratio:%s",
                  link.bits / 8,
                  link.bits,
                  link.hashes,
                  filter.hashWidth(),
                  link.capacity,
                  link.items,
                  brief(link.error)));
    }
  }

  /** C's {@code %g}, for a number below 1. */
  private static String brief(double fraction) {
    BigDecimal rounded =
        new BigDecimal(fraction)
            .round(new MathContext(6, RoundingMode.HALF_EVEN))
            .stripTrailingZeros();
    int zeros = rounded.scale() - rounded.precision() + 1;
    return zeros <= 4
        ? rounded.toPlainString()
        : rounded.movePointRight(zeros).toPlainString() + (zeros < 10 ? "e-0" : "e-") + zeros;
  }

  private static void scan(Call call) {
    dump(
        call, existing(call), integer(call.arg(2), "Second argument must be numeric"), Bytes.EMPTY);
  }

  private static void load(Call call) {
    long cursor = integer(call.arg(2), "ERR Second argument must be numeric");
    BloomFilter found = call.db().write(call.key(), BloomFilter.class);
    if (found == null && cursor == 1) {
      changedAndOk(
          call,
          require(BloomFilter.ofHeader(call.arg(3), new Allowance(call)), "ERR received bad data"));
      return;
    }
    BloomFilter filter = require(found, NOT_FOUND);
    check(cursor > call.arg(3).length(), "ERR received bad data");
    check(filter.load(new Filter.Chunk(cursor, call.arg(3))), "ERR invalid offset - no link found");
    changedAndOk(call, filter);
  }
}
