package dev.vesper.sketch.tdigest;

import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.sketch.SketchCommands.changedAndOk;
import static dev.vesper.sketch.SketchCommands.check;
import static dev.vesper.sketch.SketchCommands.checkArity;
import static dev.vesper.sketch.SketchCommands.decimal;
import static dev.vesper.sketch.SketchCommands.family;
import static dev.vesper.sketch.SketchCommands.find;
import static dev.vesper.sketch.SketchCommands.integer;
import static dev.vesper.sketch.SketchCommands.reads;
import static dev.vesper.sketch.SketchCommands.replyFacts;
import static dev.vesper.sketch.SketchCommands.require;
import static dev.vesper.sketch.SketchCommands.writes;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.Handler;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.sketch.SketchCommands;
import dev.vesper.sketch.Steps;
import java.util.ArrayList;
import java.util.List;
import java.util.function.DoubleConsumer;
import java.util.function.ObjDoubleConsumer;

/** T-digests. */
public final class TDigestExtension implements Extension {
  private static final String ERR = "ERR T-Digest: ";
  private static final String NO_KEY = ERR + "key does not exist";
  private static final String OVERFLOW = ERR + "overflow detected";
  private static final String WRONG_KEYWORD = ERR + "wrong keyword";
  private static final int COMPRESSION = 100;

  /** For one centroid. Equal means, as of a source that is named twice, sort slowly. */
  private static final double STEPS_TO_SORT = 1000;

  @Override
  public List<DataType<?>> types() {
    return List.of(new TDigestType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family = family(host, "t-digest", Category.TDIGEST);
    writes(family, "tdigest.create key [COMPRESSION compression]", -2)
        .category(Category.FAST)
        .runs(TDigestExtension::create, "Makes an empty digest.");
    writes(family, "tdigest.reset key", 2)
        .category(Category.FAST)
        .runs(TDigestExtension::reset, "Empties a digest.");
    writes(family, "tdigest.add key value [value ...]", -3)
        .runs(TDigestExtension::add, "Adds values.");
    writes(
            family,
            "tdigest.merge destination numkeys source [source ...] [COMPRESSION compression] [OVERRIDE]",
            -4)
        .keys(new KeySpec.Counted(2, READS))
        .keysFoundBy(SketchCommands::findMergedKeys)
        .runs(TDigestExtension::merge, "Adds other digests to one.");
    query(family, "min key", 2, call -> extreme(call, false), "Returns the lowest value.");
    query(family, "max key", 2, call -> extreme(call, true), "Returns the highest value.");
    query(
        family,
        "quantile key fraction [fraction ...]",
        -3,
        TDigestExtension::quantile,
        "Returns the values below which these shares lie.");
    query(
        family,
        "cdf key value [value ...]",
        -3,
        TDigestExtension::cumulative,
        "Returns the shares that lie below these values.");
    query(
        family,
        "rank key value [value ...]",
        -3,
        call -> rank(call, false),
        "Returns how many values are lower.");
    query(
        family,
        "revrank key value [value ...]",
        -3,
        call -> rank(call, true),
        "Returns how many values are higher.");
    query(
        family,
        "byrank key rank [rank ...]",
        -3,
        call -> byRank(call, false),
        "Returns the values with these ranks.");
    query(
        family,
        "byrevrank key rank [rank ...]",
        -3,
        call -> byRank(call, true),
        "The same, counting from the highest.");
    query(
        family,
        "info key",
        2,
        call -> replyFacts(call.reply(), existing(call).facts()),
        "Returns a digest's sizes.");
    reads(family, "tdigest.trimmed_mean key low high", 4)
        .runs(
            TDigestExtension::trimmedMean, "Returns the mean of the values between two quantiles.");
  }

  private static void query(
      CommandTable.Family family, String syntax, int arity, Handler handler, String summary) {
    reads(family, "tdigest." + syntax, arity).category(Category.FAST).runs(handler, summary);
  }

  private static TDigest existing(Call call) {
    return require(call.db().read(call.key(), TDigest.class), NO_KEY);
  }

  private static int compression(Bytes word) {
    long compression = integer(word, ERR + "error parsing compression parameter");
    check(compression > 0, ERR + "compression parameter needs to be a positive integer");
    check(compression <= TDigest.MOST_COMPRESSION, ERR + "allocation failed");
    return (int) compression;
  }

  private static TDigest allocate(Call call, int compression) {
    new Allowance(call).require(TDigest.weight(compression));
    return new TDigest(compression);
  }

  private static void create(Call call) {
    checkArity(call, call.size() == 2 || call.size() == 4);
    check(call.db().write(call.key(), TDigest.class) == null, ERR + "key already exists");
    check(call.size() == 2 || call.arg(2).is("compression"), WRONG_KEYWORD);
    changedAndOk(call, allocate(call, call.size() == 2 ? COMPRESSION : compression(call.arg(3))));
  }

  private static void reset(Call call) {
    changedAndOk(
        call,
        allocate(call, require(call.db().write(call.key(), TDigest.class), NO_KEY).compression));
  }

  /** The arguments after the key. */
  private static double[] numbers(Call call, String what, DoubleConsumer check) {
    double[] numbers = new double[call.size() - 2];
    String error = ERR + "error parsing " + what;
    for (int i = 0; i < numbers.length; i++) {
      numbers[i] = decimal(call.arg(2 + i), error);
      check.accept(numbers[i]);
    }
    return numbers;
  }

  private static void add(Call call) {
    TDigest digest = require(call.db().write(call.key(), TDigest.class), NO_KEY);
    double[] values =
        numbers(
            call,
            "val parameter",
            value ->
                check(Double.isFinite(value), ERR + "val parameter needs to be a finite number"));
    check(digest.observations() + values.length <= TDigest.MOST_WEIGHT, OVERFLOW);
    for (double value : values) {
      digest.add(value, 1);
    }
    changedAndOk(call, digest);
  }

  private static void merge(Call call) {
    TDigest old = call.db().write(call.key(), TDigest.class);
    long count = integer(call.arg(2), ERR + "error parsing numkeys");
    check(count > 0, ERR + "numkeys needs to be a positive integer");
    checkArity(call, count <= call.size() - 3);
    int options = 3 + (int) count;
    int stated = find(call, options, "compression");
    checkArity(call, stated + 1 < call.size());
    int compression = stated < 0 ? 0 : compression(call.arg(stated + 1));
    boolean overrides = find(call, options, "override") >= 0;
    check(options == call.size() || stated >= 0 || overrides, WRONG_KEYWORD);
    List<TDigest> sources = new ArrayList<>();
    if (old != null && !overrides) {
      sources.add(old);
      compression = compression == 0 ? old.compression : compression;
    }
    call.args(3, options)
        .forEach(key -> sources.add(require(call.db().read(key, TDigest.class), NO_KEY)));
    check(
        sources.stream().mapToDouble(TDigest::observations).sum() < TDigest.MOST_WEIGHT, OVERFLOW);
    Steps.checkRepeats(call, sources, source -> STEPS_TO_SORT * source.size());
    TDigest sum =
        allocate(
            call,
            compression > 0
                ? compression
                : sources.stream().mapToInt(each -> each.compression).max().orElseThrow());
    sources.forEach(sum::addAll);
    changedAndOk(call, sum);
  }

  private static void extreme(Call call, boolean isMax) {
    TDigest digest = existing(call);
    call.reply().decimal(digest.observations() == 0 ? Double.NaN : isMax ? digest.max : digest.min);
  }

  private static void answer(
      Call call, TDigest digest, double[] questions, ObjDoubleConsumer<Distribution> reply) {
    Steps.check(call, (double) questions.length * digest.size());
    Distribution distribution = new Distribution(digest);
    call.reply().array(questions.length);
    for (double question : questions) {
      reply.accept(distribution, question);
    }
  }

  private static void quantile(Call call) {
    answer(
        call,
        existing(call),
        numbers(
            call,
            "quantile",
            each -> check(each >= 0 && each <= 1, ERR + "quantile should be in [0,1]")),
        (values, fraction) -> call.reply().decimal(values.quantile(fraction)));
  }

  private static void cumulative(Call call) {
    answer(
        call,
        existing(call),
        numbers(call, "cdf", any -> {}),
        (values, value) -> call.reply().decimal(values.cumulative(value)));
  }

  private static void rank(Call call, boolean isReversed) {
    answer(
        call,
        existing(call),
        numbers(call, "value", any -> {}),
        (values, value) -> call.reply().integer(values.rank(value, isReversed)));
  }

  private static void byRank(Call call, boolean isReversed) {
    TDigest digest = existing(call);
    double[] ranks = new double[call.size() - 2];
    for (int i = 0; i < ranks.length; i++) {
      ranks[i] = (double) integer(call.arg(2 + i), ERR + "error parsing rank");
      check(ranks[i] >= 0, ERR + "rank needs to be non negative");
    }
    answer(
        call,
        digest,
        ranks,
        (values, rank) -> call.reply().decimal(values.valueAt((long) rank, isReversed)));
  }

  private static void trimmedMean(Call call) {
    TDigest digest = existing(call);
    double low = decimal(call.arg(2), ERR + "error parsing low_cut_percentile");
    double high = decimal(call.arg(3), ERR + "error parsing high_cut_percentile");
    check(
        low >= 0 && low <= 1 && high >= 0 && high <= 1,
        ERR + "low_cut_percentile and high_cut_percentile should be in [0,1]");
    check(low < high, ERR + "low_cut_percentile should be lower than high_cut_percentile");
    call.reply().decimal(new Distribution(digest).trimmedMean(low, high));
  }
}
