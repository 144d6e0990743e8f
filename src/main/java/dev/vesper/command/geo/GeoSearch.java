package dev.vesper.command.geo;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.OVERWRITES;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.RadixSort;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Destination;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Meter;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.zset.GeoCell;
import dev.vesper.type.zset.GeoPoint;
import dev.vesper.type.zset.GeoPolygon;
import dev.vesper.type.zset.GeoShape;
import dev.vesper.type.zset.Ranks;
import dev.vesper.type.zset.SortedSetValue;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.function.ToDoubleFunction;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One GEOSEARCH, or one of the GEORADIUS commands that came before it. */
final class GeoSearch {
  private static final KeyEvent RADIUS_STORED = KeyEvent.of(SortedSetValue.TYPE, "georadiusstore");
  private static final KeyEvent SEARCH_STORED = KeyEvent.of(SortedSetValue.TYPE, "geosearchstore");
  private static final String UNIT = " <M | KM | FT | MI>";
  private static final String ORDER = " [ASC | DESC] [COUNT count [ANY]]";
  private static final String WITH = " [WITHCOORD] [WITHDIST] [WITHHASH]";
  private static final String AREA =
      " <<FROMMEMBER member | FROMLONLAT longitude latitude> <BYRADIUS radius | BYBOX width height>"
          + UNIT
          + " | BYPOLYGON count longitude latitude [longitude latitude ...]>"
          + ORDER;

  /** How many scores are read at once. */
  private static final int BATCH = 256;

  private enum Form {
    RADIUS,
    RADIUS_READ_ONLY,
    SEARCH,
    SEARCH_AND_STORE
  }

  /** The distance is in the search's unit. */
  private record Hit(int rank, double score, double distance) {}

  private final Call call;
  private final Form form;
  private final SortedSetValue set;
  private @Nullable Bytes destination;
  private @Nullable GeoPoint center;
  private boolean fromMember;
  private @Nullable GeoShape shape;
  private @Nullable GeoPolygon polygon;
  private double unit = 1;
  private boolean sorted;
  private boolean descending;
  private long count;
  private boolean any;
  private boolean withDistance;
  private boolean withHash;
  private boolean withPoint;
  private boolean storeDistance;

  private GeoSearch(Call call, Form form) {
    this.call = call;
    this.form = form;
    boolean stores = form == Form.SEARCH_AND_STORE;
    this.destination = stores ? call.key() : null;
    this.set = GeoCommands.read(call, call.arg(stores ? 2 : 1));
  }

  static void register(CommandTable.Family family) {
    addRadius(family, "georadius", " key longitude latitude", 6, false);
    addRadius(family, "georadiusbymember", " key member", 5, true);
    family
        .add("geosearch key" + AREA + WITH, -7, READONLY)
        .key(1, READS)
        .runs(
            call -> new GeoSearch(call, Form.SEARCH).run(Options.of(call, 2)),
            "Returns the members in a circle, a box or a polygon.");
    family
        .add("geosearchstore destination source" + AREA + " [STOREDIST]", -8, WRITE, DENYOOM)
        .key(1, OVERWRITES)
        .key(2, READS)
        .runs(
            call -> new GeoSearch(call, Form.SEARCH_AND_STORE).run(Options.of(call, 3)),
            "Stores the members in a circle, a box or a polygon.");
  }

  private static void addRadius(
      CommandTable.Family family, String name, String start, int words, boolean byMember) {
    String syntax = start + " radius" + UNIT + WITH + ORDER;
    String found = " the members near a " + (byMember ? "member." : "place.");
    family
        .add(name + syntax + " [STORE key | STOREDIST key]", -words, WRITE, DENYOOM)
        .key(1, READS)
        .keys(new KeySpec.AfterKeyword("store", words, KeySpec.Extent.ONE, OVERWRITES))
        .keys(new KeySpec.AfterKeyword("storedist", words, KeySpec.Extent.ONE, OVERWRITES))
        .runs(
            call -> new GeoSearch(call, Form.RADIUS).runRadius(byMember),
            "Returns or stores" + found);
    family
        .add(name + "_ro" + syntax, -words, READONLY)
        .key(1, READS)
        .runs(
            call -> new GeoSearch(call, Form.RADIUS_READ_ONLY).runRadius(byMember),
            "Returns" + found);
  }

  private void runRadius(boolean byMember) {
    Options options = Options.of(call, 2);
    if (byMember && set.isVoid()) {
      // With nothing to search, the member and the radius are not looked at.
      run(Options.of(call, 5));
      return;
    }
    center = byMember ? member(options.next()) : GeoCommands.point(options);
    shape = circle(options);
    run(options);
  }

  private void run(Options options) {
    while (options.hasNext()) {
      if (!takeOutput(options) && !(isSearch() && takeArea(options))) {
        throw CommandException.syntax();
      }
    }
    check();
    List<Hit> hits =
        polygon != null
            ? find(polygon)
            : center == null || shape == null ? new ArrayList<>() : find(center, shape);
    int wanted = count > 0 && count < hits.size() ? (int) count : hits.size();
    List<Hit> kept = sorted || (count > 0 && !any) ? sort(hits, wanted) : hits;
    if (destination == null) {
      reply(call.reply(), kept);
    } else {
      store(destination, kept);
    }
  }

  private boolean isSearch() {
    return form == Form.SEARCH || form == Form.SEARCH_AND_STORE;
  }

  private boolean takeOutput(Options options) {
    if (options.take("withdist")) {
      withDistance = true;
    } else if (options.take("withhash")) {
      withHash = true;
    } else if (options.take("withcoord")) {
      withPoint = true;
    } else if (options.take("any")) {
      any = true;
    } else if (options.take("asc")) {
      sorted = true;
      descending = false;
    } else if (options.take("desc")) {
      sorted = true;
      descending = true;
    } else if (options.take("count", 1)) {
      count = options.nextInteger();
      if (count <= 0) {
        throw error("COUNT must be > 0");
      }
    } else if (form == Form.RADIUS && options.take("store", 1)) {
      destination = options.next();
      storeDistance = false;
    } else if (form == Form.RADIUS && options.take("storedist", 1)) {
      destination = options.next();
      storeDistance = true;
    } else if (form == Form.SEARCH_AND_STORE && options.take("storedist")) {
      storeDistance = true;
    } else {
      return false;
    }
    return true;
  }

  private boolean takeArea(Options options) {
    if (shape == null && center == null && !fromMember && options.take("bypolygon", 2)) {
      polygon = polygon(options);
    } else if (polygon != null) {
      return false;
    } else if ((fromMember || center == null) && options.take("frommember", 1)) {
      Bytes name = options.next();
      fromMember = true;
      center = set.isVoid() ? null : member(name);
    } else if (!fromMember && options.take("fromlonlat", 2)) {
      center = GeoCommands.point(options);
    } else if ((shape == null || shape.round()) && options.take("byradius", 2)) {
      shape = circle(options);
    } else if ((shape == null || !shape.round()) && options.take("bybox", 3)) {
      shape = box(options);
    } else {
      return false;
    }
    return true;
  }

  private GeoPoint member(Bytes name) {
    GeoPoint point = GeoCommands.locate(set, name);
    if (point == null) {
      throw error("could not decode requested zset member");
    }
    return point;
  }

  private GeoShape circle(Options options) {
    double radius = Arguments.decimal(options.next(), "need numeric radius");
    if (radius < 0) {
      throw error("radius cannot be negative");
    }
    unit = GeoCommands.unit(options.next());
    return GeoShape.circle(radius * unit);
  }

  private GeoShape box(Options options) {
    double width = Arguments.decimal(options.next(), "need numeric width");
    double height = Arguments.decimal(options.next(), "need numeric height");
    if (width < 0 || height < 0) {
      throw error("height or width cannot be negative");
    }
    unit = GeoCommands.unit(options.next());
    return GeoShape.box(width * unit, height * unit);
  }

  private static GeoPolygon polygon(Options options) {
    long count =
        Arguments.integer(
            options.next(), Integer.MIN_VALUE, Integer.MAX_VALUE, "invalid number of vertices");
    if (count < 3 || count > options.remaining() / 2) {
      throw error("GEOSEARCH BYPOLYGON must have at least 3 vertices");
    }
    return new GeoPolygon(Stream.generate(() -> GeoCommands.point(options)).limit(count).toList());
  }

  private void check() {
    if (destination != null && (withDistance || withHash || withPoint)) {
      throw error(
          (isSearch() ? "GEOSEARCHSTORE" : "STORE option in GEORADIUS")
              + " is not compatible with WITHDIST, WITHHASH and WITHCOORD options");
    } else if (isSearch() && polygon == null && center == null && !fromMember) {
      throw error("exactly one of FROMMEMBER or FROMLONLAT can be specified for " + call.arg(0));
    } else if (isSearch() && polygon == null && shape == null) {
      throw error("exactly one of BYRADIUS and BYBOX can be specified for " + call.arg(0));
    } else if (any && count == 0) {
      throw error("the ANY argument requires COUNT argument");
    }
  }

  private List<Hit> find(GeoPoint origin, GeoShape area) {
    GeoShape.Bounds bounds = area.bounds(origin);
    return find(
        area.cover(origin),
        point -> bounds.contain(point) ? area.distanceInside(origin, point) : Double.NaN);
  }

  private List<Hit> find(GeoPolygon area) {
    GeoPoint origin = area.center();
    return find(
        area.cover(), point -> area.contains(point) ? origin.distanceTo(point) : Double.NaN);
  }

  private List<Hit> find(Set<GeoCell> cells, ToDoubleFunction<GeoPoint> distanceInside) {
    Meter meter = new Allowance(call);
    List<Hit> hits = new ArrayList<>();
    for (GeoCell cell : cells) {
      Ranks ranks = cell.ranksIn(set);
      for (int rank = ranks.from(); rank < ranks.to(); ) {
        for (double score : set.scores(new Ranks(rank, ranks.to()).limit(0, BATCH, false))) {
          double distance = distanceInside.applyAsDouble(GeoPoint.ofScore(score));
          if (!Double.isNaN(distance)) {
            meter.require(Allowance.ITEM_BYTES);
            hits.add(new Hit(rank, score, distance / unit));
            if (any && hits.size() == count) {
              return hits;
            }
          }
          rank++;
        }
      }
    }
    return hits;
  }

  /** The first so many by distance. */
  private List<Hit> sort(List<Hit> hits, int wanted) {
    long[] keys = new long[hits.size()];
    for (int i = 0; i < keys.length; i++) {
      keys[i] = RadixSort.key(hits.get(i).distance());
    }
    int[] order = RadixSort.order(keys, keys.length, null, descending, wanted);
    List<Hit> first = new ArrayList<>(wanted);
    for (int i = 0; i < wanted; i++) {
      first.add(hits.get(order[i]));
    }
    return first;
  }

  private Bytes name(Hit hit) {
    return set.range(new Ranks(hit.rank(), hit.rank() + 1), false).iterator().next().member();
  }

  private void reply(RespWriter reply, List<Hit> hits) {
    int extras = (withDistance ? 1 : 0) + (withHash ? 1 : 0) + (withPoint ? 1 : 0);
    reply.array(hits.size());
    for (Hit hit : hits) {
      if (extras > 0) {
        reply.array(1 + extras);
      }
      reply.bulk(name(hit));
      if (withDistance) {
        GeoCommands.replyDistance(reply, hit.distance());
      }
      if (withHash) {
        reply.integer((long) hit.score());
      }
      if (withPoint) {
        GeoCommands.replyPoint(reply, GeoPoint.ofScore(hit.score()));
      }
    }
  }

  private void store(Bytes key, List<Hit> hits) {
    SortedSetValue result = new SortedSetValue();
    Meter meter = new Allowance(call);
    for (Hit hit : hits) {
      Bytes member = name(hit);
      meter.require(member.length() + (long) Allowance.ITEM_BYTES);
      result.put(member, storeDistance ? hit.distance() : hit.score(), call.limits());
    }
    // Another machine's sines may differ in the last bit, so the effect is the result.
    Destination.emitScores(call, key, result);
    Destination.store(call, key, result, isSearch() ? SEARCH_STORED : RADIUS_STORED);
    call.reply().integer(hits.size());
  }
}
