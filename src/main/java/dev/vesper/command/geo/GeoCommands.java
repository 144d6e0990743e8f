package dev.vesper.command.geo;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.LongDouble;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.zset.ScoreUpdate;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.zset.GeoPoint;
import dev.vesper.type.zset.SortedSetValue;
import java.math.BigDecimal;
import java.math.RoundingMode;
import org.jspecify.annotations.Nullable;

/** Commands that add places and tell where they are. */
public final class GeoCommands {
  private static final int DISTANCE_DECIMALS = 4;
  private static final int DISTANCE_SCALE = 10_000;

  private GeoCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("geo", Category.GEO);
    family
        .add(
            "geoadd key [NX | XX] [CH] longitude latitude member [longitude latitude member ...]",
            -5,
            WRITE,
            DENYOOM)
        .key(1, UPDATES)
        .runs(GeoCommands::add, "Adds places to a sorted set.");
    family
        .add("geopos key [member ...]", -2, READONLY)
        .key(1, READS)
        .runs(GeoCommands::positions, "Returns the coordinates of members.");
    family
        .add("geohash key [member ...]", -2, READONLY)
        .key(1, READS)
        .runs(GeoCommands::hashes, "Returns the geohashes of members.");
    family
        .add("geodist key member member [M | KM | FT | MI]", -4, READONLY)
        .key(1, READS)
        .runs(GeoCommands::distance, "Returns the distance between two members.");
    GeoSearch.register(family);
  }

  static SortedSetValue read(Call call, Bytes key) {
    SortedSetValue set = call.db().read(key, SortedSetValue.class);
    return set == null ? new SortedSetValue() : set;
  }

  static @Nullable GeoPoint locate(SortedSetValue set, Bytes member) {
    double score = set.score(member);
    return Double.isNaN(score) ? null : GeoPoint.ofScore(score);
  }

  /** Reads a longitude and a latitude. */
  static GeoPoint point(Options options) {
    GeoPoint point =
        new GeoPoint(Arguments.decimal(options.next()), Arguments.decimal(options.next()));
    if (!point.isValid()) {
      throw error(
          "invalid longitude,latitude pair "
              + inError(point.longitude())
              + ","
              + inError(point.latitude()));
    }
    return point;
  }

  private static String inError(double degrees) {
    return Double.isInfinite(degrees)
        ? Doubles.format(degrees).toString()
        : new BigDecimal(degrees).setScale(6, RoundingMode.HALF_EVEN).toPlainString();
  }

  /** The metres in a unit. */
  static double unit(Bytes word) {
    if (word.is("m")) {
      return 1;
    } else if (word.is("km")) {
      return 1000;
    } else if (word.is("ft")) {
      return 0.3048;
    } else if (word.is("mi")) {
      return 1609.34;
    }
    throw error("unsupported unit provided. please use M, KM, FT, MI");
  }

  static void replyPoint(RespWriter reply, GeoPoint point) {
    reply.array(2);
    reply.decimal(LongDouble.of(point.longitude()).format());
    reply.decimal(LongDouble.of(point.latitude()).format());
  }

  static void replyDistance(RespWriter reply, double distance) {
    long scaled = (long) Math.rint(distance * DISTANCE_SCALE);
    byte[] text = new byte[Integers.MAX_LENGTH + 1];
    int point = Integers.write(scaled / DISTANCE_SCALE, text, 0);
    text[point] = '.';
    reply.bulk(
        text, 0, Integers.writePadded(scaled % DISTANCE_SCALE, DISTANCE_DECIMALS, text, point + 1));
  }

  private static void add(Call call) {
    ScoreUpdate update = new ScoreUpdate();
    Options options = Options.of(call, 2);
    while (update.takeCommonOption(options)) {
      // Options come in any order.
    }
    if (!options.hasNext() || options.remaining() % 3 != 0 || update.isContradictory()) {
      throw CommandException.syntax();
    }
    int firstMember = options.position() + 2;
    double[] scores = new double[options.remaining() / 3];
    for (int i = 0; i < scores.length; i++) {
      scores[i] = point(options).score();
      options.next();
    }
    update.apply(call, scores, firstMember, 3);
  }

  private static void positions(Call call) {
    SortedSetValue set = read(call, call.key());
    call.reply().array(call.size() - 2);
    for (Bytes member : call.argsFrom(2)) {
      GeoPoint point = locate(set, member);
      if (point == null) {
        call.reply().nullArray();
      } else {
        replyPoint(call.reply(), point);
      }
    }
  }

  private static void hashes(Call call) {
    SortedSetValue set = read(call, call.key());
    call.reply().array(call.size() - 2);
    for (Bytes member : call.argsFrom(2)) {
      GeoPoint point = locate(set, member);
      call.reply().bulkOrNull(point == null ? null : Bytes.of(point.geohash()));
    }
  }

  private static void distance(Call call) {
    if (call.size() > 5) {
      throw CommandException.syntax();
    }
    double unit = call.size() == 5 ? unit(call.arg(4)) : 1;
    SortedSetValue set = read(call, call.key());
    GeoPoint from = locate(set, call.arg(2));
    GeoPoint to = locate(set, call.arg(3));
    if (from == null || to == null) {
      call.reply().nullBulk();
    } else {
      replyDistance(call.reply(), from.distanceTo(to) / unit);
    }
  }
}
