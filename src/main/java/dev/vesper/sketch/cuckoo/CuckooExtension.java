package dev.vesper.sketch.cuckoo;

import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;
import static dev.vesper.command.spec.KeyAccess.UPDATES;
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
import static dev.vesper.sketch.SketchCommands.changed;
import static dev.vesper.sketch.SketchCommands.changedAndOk;
import static dev.vesper.sketch.SketchCommands.check;
import static dev.vesper.sketch.SketchCommands.checkArity;
import static dev.vesper.sketch.SketchCommands.family;
import static dev.vesper.sketch.SketchCommands.find;
import static dev.vesper.sketch.SketchCommands.integer;
import static dev.vesper.sketch.SketchCommands.reads;
import static dev.vesper.sketch.SketchCommands.replyFacts;
import static dev.vesper.sketch.SketchCommands.require;
import static dev.vesper.sketch.SketchCommands.writes;

import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.common.Allowance;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.sketch.Filter;
import dev.vesper.sketch.Steps;
import java.util.List;
import java.util.Locale;

/** Cuckoo filters. */
public final class CuckooExtension implements Extension {
  private static final long CAPACITY = 1024;
  private static final int BUCKET_SIZE = 2;
  private static final int MOVES = 20;
  private static final int EXPANSION = 1;
  private static final String INSERT = " key [CAPACITY capacity] [NOCREATE] ITEMS item [item ...]";

  @Override
  public List<DataType<?>> types() {
    return List.of(new CuckooType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family = family(host, "cuckoo-filter", Category.CUCKOO);
    writes(
            family,
            "cf.reserve key capacity [BUCKETSIZE size] [MAXITERATIONS moves] [EXPANSION rate]",
            -3)
        .category(Category.FAST)
        .runs(CuckooExtension::reserve, "Makes an empty filter.");
    writes(family, "cf.add key item", 3)
        .runs(
            call -> insert(call, 2, CAPACITY, false, false), "Adds an item, even if it is there.");
    writes(family, "cf.addnx key item", 3)
        .runs(
            call -> insert(call, 2, CAPACITY, true, false),
            "Adds an item, unless it may be there.");
    writes(family, "cf.insert" + INSERT, -4)
        .runs(call -> insert(call, false), "Adds items, to a filter that it may make.");
    writes(family, "cf.insertnx" + INSERT, -4)
        .runs(call -> insert(call, true), "The same, for the items that are not there.");
    reads(family, "cf.exists key item", 3, FAST)
        .runs(
            call -> exists(call, CuckooFilter.class, false), "Tells whether an item may be there.");
    reads(family, "cf.mexists key item [item ...]", -3, FAST)
        .runs(call -> exists(call, CuckooFilter.class, true), "Tells that of several items.");
    reads(family, "cf.count key item", 3, FAST)
        .runs(CuckooExtension::count, "Returns how often an item may be there.");
    family
        .add("cf.del key item", 3, WRITE, FAST)
        .key(1, READS_AND_UPDATES)
        .runs(CuckooExtension::delete, "Removes an item once.");
    // Redis calls it read-only, although it changes the filter.
    family
        .add("cf.compact key", -2, WRITE)
        .key(1, UPDATES)
        .runs(CuckooExtension::compact, "Moves items to the older tables.");
    reads(family, "cf.info key", 2, FAST)
        .category(Category.FAST)
        .runs(
            call -> replyFacts(call.reply(), existing(call).facts()), "Returns a filter's sizes.");
    reads(family, "cf.debug key", 2, FAST)
        .runs(CuckooExtension::debug, "Returns them as one line.");
    reads(family, "cf.scandump key cursor", 3, FAST)
        .runs(CuckooExtension::scan, "Returns the next chunk of a filter.");
    writes(family, "cf.loadchunk key cursor data", 4)
        .runs(CuckooExtension::load, "Loads a chunk that CF.SCANDUMP gave.");
  }

  private static CuckooFilter existing(Call call) {
    return require(call.db().read(call.key(), CuckooFilter.class), NOT_FOUND);
  }

  private static void reserve(Call call) {
    checkArity(call, call.size() % 2 == 1);
    long capacity = integer(call.arg(2), "Bad capacity");
    int moves = option(call, "MAXITERATIONS", MOVES, 1, CuckooFilter.MOST_SHORT);
    int bucketSize = option(call, "BUCKETSIZE", BUCKET_SIZE, 1, CuckooFilter.MOST_BUCKET_SIZE);
    int expansion = option(call, "EXPANSION", EXPANSION, 0, MOST_EXPANSION);
    check(
        capacity >= 2L * bucketSize && capacity <= MOST_CAPACITY,
        "Capacity must be in the range [2 * BUCKETSIZE, 1073741824]");
    check(call.db().write(call.key(), CuckooFilter.class) == null, EXISTS);
    changedAndOk(
        call,
        require(
            CuckooFilter.create(capacity, bucketSize, moves, expansion, new Allowance(call)),
            TOO_LARGE));
  }

  private static int option(Call call, String name, int usual, int min, int max) {
    int at = find(call, 3, name.toLowerCase(Locale.ROOT));
    if (at < 0) {
      return usual;
    }
    check(at + 1 < call.size(), "Couldn't parse " + name);
    long value = integer(call.arg(at + 1), "Couldn't parse " + name);
    check(
        value >= min && value <= max,
        name + ": value must be in the range [" + min + ", " + max + "]");
    return (int) value;
  }

  private static void insert(Call call, boolean onlyNew) {
    long capacity = CAPACITY;
    boolean creates = true;
    int at = 2;
    for (; at < call.size() && !call.arg(at).is("items"); at++) {
      if (call.arg(at).is("nocreate")) {
        creates = false;
      } else {
        check(call.arg(at).is("capacity"), "Unknown argument received");
        checkArity(call, ++at < call.size());
        capacity = integer(call.arg(at), "Bad capacity");
        check(
            capacity >= 2 * BUCKET_SIZE && capacity <= MOST_CAPACITY,
            "Capacity must be in the range [cf-bucket-size * 2, 1073741824]");
      }
    }
    checkArity(call, at + 1 < call.size());
    insert(call, at + 1, creates ? capacity : 0, onlyNew, true);
  }

  /** With a capacity of 0 it makes no filter. */
  private static void insert(Call call, int first, long capacity, boolean onlyNew, boolean isMany) {
    CuckooFilter found = call.db().write(call.key(), CuckooFilter.class);
    check(found != null || capacity > 0, NOT_FOUND);
    Meter meter = new Allowance(call);
    CuckooFilter filter =
        found != null
            ? found
            : require(
                CuckooFilter.create(capacity, BUCKET_SIZE, MOVES, EXPANSION, meter), TOO_LARGE);
    check(
        filter.tables() < CuckooFilter.MOST_TABLES || call.session().isInternal(),
        "Maximum expansions reached");
    Steps.check(call, filter.stepsToAdd() * (call.size() - first));
    List<Filter.Outcome> outcomes =
        add(
            call,
            filter,
            found == null,
            first,
            false,
            item ->
                onlyNew && filter.contains(item)
                    ? Filter.Outcome.PRESENT
                    : filter.add(item, meter));
    RespWriter reply = call.reply();
    if (isMany) {
      reply.array(outcomes.size());
    }
    for (Filter.Outcome outcome : outcomes) {
      if (outcome == Filter.Outcome.CANNOT_GROW || (outcome == Filter.Outcome.FULL && !isMany)) {
        replyError(call, outcome == Filter.Outcome.FULL ? "Filter is full" : NO_ROOM, isMany);
      } else if (reply.isResp3() && !(onlyNew && isMany)) {
        reply.bool(outcome == Filter.Outcome.ADDED);
      } else {
        reply.integer(
            outcome == Filter.Outcome.FULL ? -1 : outcome == Filter.Outcome.ADDED ? 1 : 0);
      }
    }
  }

  private static void count(Call call) {
    call.reply()
        .integer(
            call.db().read(call.key()) instanceof CuckooFilter filter
                ? filter.count(call.arg(2))
                : 0);
  }

  private static CuckooFilter forChange(Call call, String otherwise) {
    return require(
        call.db().write(call.key()) instanceof CuckooFilter filter ? filter : null, otherwise);
  }

  private static void delete(Call call) {
    CuckooFilter filter = forChange(call, "Not found");
    boolean removed = filter.remove(call.arg(2));
    if (removed) {
      changed(call, filter);
    }
    call.reply().bool(removed);
  }

  private static void compact(Call call) {
    checkArity(call, call.size() == 2);
    CuckooFilter filter = forChange(call, "Cuckoo filter was not found");
    filter.compact(true);
    changedAndOk(call, filter);
  }

  private static void debug(Call call) {
    CuckooFilter filter = existing(call);
    call.reply()
        .bulk(
            String.format(
                Locale.ROOT,
                "bktsize:%d buckets:%d items:%d deletes:%d filters:%d max_iterations:%d expansion:%d",
                filter.bucketSize,
                filter.buckets,
                filter.items,
                filter.deletes,
                filter.tables(),
                filter.mostMoves,
                filter.expansion));
  }

  private static void scan(Call call) {
    long cursor = integer(call.arg(2), 0, Long.MAX_VALUE, "Invalid position");
    CuckooFilter filter = existing(call);
    dump(
        call,
        filter,
        filter.items == 0 ? -1 : cursor,
        null); // Redis gives nothing of an empty one.
  }

  private static void load(Call call) {
    long cursor = integer(call.arg(2), 1, Long.MAX_VALUE, "Invalid position");
    CuckooFilter found = call.db().write(call.key(), CuckooFilter.class);
    if (cursor == 1) {
      check(found == null, EXISTS);
      changedAndOk(
          call, require(CuckooFilter.ofHeader(call.arg(3), new Allowance(call)), "Invalid header"));
      return;
    }
    CuckooFilter filter = require(found, NOT_FOUND);
    check(filter.load(new Filter.Chunk(cursor, call.arg(3))), "Couldn't load chunk!");
    changedAndOk(call, filter);
  }
}
