package dev.vesper.search.result;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.spec.Gathering;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.expr.Part;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Doc;
import dev.vesper.search.match.Matches;
import dev.vesper.search.match.Request;
import dev.vesper.search.match.SearchSettings;
import dev.vesper.search.query.Query;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Document;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.NavigableSet;
import java.util.Objects;
import java.util.TreeSet;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One FT.SEARCH: on a server's index, as a shard's part, or over the shards' parts. */
public final class Search implements Matches.Sink {
  private static final int HIT_BYTES = 112;

  /** A match. The order breaks ties. */
  private static final class Hit {
    final String key;
    final int order;
    final double score;
    final @Nullable Object sortValue;
    final double distance;
    @Nullable Object payload;
    List<?> fields = List.of();

    Hit(String key, int order, double score, @Nullable Object sortValue, double distance) {
      this.key = key;
      this.order = order;
      this.score = score;
      this.sortValue = sortValue;
      this.distance = distance;
    }
  }

  private final Request request;
  private final Work work;
  private final Matches matches;
  private final Projection projection;
  private final NavigableSet<Hit> best = new TreeSet<>(this::compare);
  private final List<Hit> page = new ArrayList<>();
  private final List<Object> warnings = new ArrayList<>();
  private final @Nullable String knnName;
  private boolean content = true;
  private boolean withScores;
  private boolean withPayloads;
  private boolean withSortKeys;
  private @Nullable String sortBy;
  private @Nullable Field sortField;
  private boolean descending;
  private int offset;
  private int count = 10;
  private long wanted;
  private double floor = Double.NEGATIVE_INFINITY;
  private long total;

  public Search(Catalog catalog, Request request, Words words, Work work) {
    this.request = request;
    this.work = work;
    this.projection = new Projection(request);
    while (words.hasNext()) {
      read(words.keyword(), words);
    }
    List<String> distances = request.distanceNames();
    sortField = sortBy == null ? null : request.definition().field(sortBy);
    if (sortBy != null && sortField == null && !distances.contains(sortBy)) {
      throw CommandException.of("Property `" + Texts.clip(sortBy) + "` not loaded nor in schema");
    } else if (projection.highlighter.isAsked()
        && (request.definition().has(Definition.Option.NOHL)
            || request.definition().has(Definition.Option.NOOFFSETS))) {
      throw CommandException.of(
          "Cannot use highlight/summarize because NOOFSETS was specified at index level");
    }
    content &= !projection.isEmpty();
    wanted = (long) offset + count;
    Query.Near nearest = request.nearest();
    knnName = nearest == null ? null : nearest.name();
    matches = new Matches(catalog, request, work);
  }

  private void read(String option, Words words) {
    switch (option) {
      case "NOCONTENT" -> content = false;
      case "WITHSCORES" -> withScores = true;
      case "WITHPAYLOADS" -> withPayloads = true;
      case "WITHSORTKEYS" -> withSortKeys = true;
      case "RETURN" -> projection.readReturn(words.counted(option));
      case "HIGHLIGHT" -> projection.highlighter.readHighlight(words);
      case "SUMMARIZE" -> projection.highlighter.readSummarize(words);
      case "SORTBY" -> {
        if (!words.hasNext()) {
          throw CommandException.of("Bad SORTBY arguments");
        }
        String name = words.text(option);
        sortBy = name.startsWith("@") ? name.substring(1) : name;
        descending = !words.take("ASC") && words.take("DESC");
      }
      case "LIMIT" -> {
        int[] limit = request.readLimit(words, SearchSettings.MAX_RESULTS);
        offset = limit[0];
        count = limit[1];
      }
      default -> request.read(option, words);
    }
  }

  private int compare(Hit a, Hit b) {
    int order =
        sortBy != null
            ? Values.order(a.sortValue, b.sortValue, descending)
            : Double.compare(b.score, a.score);
    order = order != 0 ? order : Double.compare(a.distance, b.distance);
    return order != 0 ? order : descending ? b.order - a.order : a.order - b.order;
  }

  public Query query() {
    return request.query();
  }

  public void run(Call call, Gathering gathering) {
    if (gathering.isWhole()) {
      merge(gathering.parts());
    } else {
      if (gathering.isPart()) {
        // Which of a shard's nearest are among the nearest of all, it cannot tell.
        wanted = knnName != null ? Long.MAX_VALUE : wanted;
        offset = 0;
      }
      floor = wanted == 0 ? Double.POSITIVE_INFINITY : floor;
      matches.find(sortBy == null || withScores, this);
      work.then(
          () -> {
            total = matches.total();
            warnings.addAll(matches.warnings());
          });
    }
    work.then(
        () -> {
          int[] skipped = {0};
          work.finish(
              work.paced(
                  best,
                  hit -> {
                    if (skipped[0]++ >= offset) {
                      page.add(gathering.isWhole() ? hit : load(hit));
                    }
                  }));
        });
    work.run(call, done -> reply(done.reply(), gathering.isPart()));
  }

  @Override
  public double floor() {
    return floor;
  }

  @Override
  public void accept(Doc doc, double score) {
    if (score > floor) {
      Double distance = knnName == null ? null : matches.distance(knnName, doc);
      offer(new Hit(doc.key(), doc.id(), score, sortValue(doc), distance == null ? 0 : distance));
      if (best.size() == wanted && sortBy == null && knnName == null) {
        floor = best.last().score;
      }
    }
  }

  private void offer(Hit hit) {
    if (best.size() < wanted || (wanted > 0 && compare(hit, best.last()) < 0)) {
      work.keep(HIT_BYTES + Values.weight(hit.sortValue));
      best.add(hit);
      if (best.size() > wanted) {
        work.keep(-HIT_BYTES - Values.weight(Objects.requireNonNull(best.pollLast()).sortValue));
      }
    }
  }

  private @Nullable Object sortValue(Doc doc) {
    if (sortField == null) {
      return sortBy == null ? null : matches.distance(sortBy, doc);
    }
    Object held = doc.value(sortField);
    if (held instanceof double[] numbers && sortField.type() == Field.Type.NUMERIC) {
      return numbers[0];
    } else if (held instanceof String) {
      return held;
    }
    Document document = matches.read(doc);
    return document == null ? null : document.first(sortField.source(), work.cost()::requireRoom);
  }

  private Hit load(Hit hit) {
    Doc doc = content || withPayloads ? request.index().docs().get(hit.order) : null;
    Document document = doc == null ? null : matches.read(doc);
    if (doc != null && document != null) {
      Source payload = request.definition().special(Definition.Special.PAYLOAD_FIELD);
      hit.payload = withPayloads && payload != null ? document.load(payload, 2, work::keep) : null;
      hit.fields = content ? projection.of(doc, document, matches, sortField, work) : List.of();
    }
    return hit;
  }

  private void merge(List<Bytes> parts) {
    List<Hit> all = new ArrayList<>();
    Part.read(
        parts,
        work,
        head -> {
          total += (long) Values.number(head.get(0));
          head.stream()
              .skip(1)
              .map(Values::text)
              .filter(each -> !warnings.contains(each))
              .forEach(warnings::add);
        },
        row -> {
          work.keep(Values.weight(row));
          Hit hit =
              new Hit(
                  Values.text(row.get(0)),
                  all.size(),
                  Values.number(row.get(1)),
                  row.get(2),
                  Values.number(row.get(3)));
          hit.payload = row.get(4);
          hit.fields = row.get(5) instanceof List<?> fields ? fields : List.of();
          all.add(hit);
        });
    work.then(
        () -> {
          Query.Near nearest = request.nearest();
          if (nearest != null) {
            all.sort(Comparator.comparingDouble(hit -> hit.distance));
            total = Math.min(all.size(), nearest.k());
          }
          work.finish(Work.each(nearest == null ? all : all.subList(0, (int) total), this::offer));
        });
  }

  private void reply(RespWriter out, boolean asPart) {
    if (asPart) {
      Part part = new Part(work);
      part.add(Stream.concat(Stream.of((double) total), warnings.stream()).toList());
      page.forEach(
          hit ->
              part.add(
                  Arrays.asList(
                      hit.key, hit.score, hit.sortValue, hit.distance, hit.payload, hit.fields)));
      part.write(out);
      return;
    }
    int width =
        1
            + (withScores ? 1 : 0)
            + (withPayloads ? 1 : 0)
            + (withSortKeys ? 1 : 0)
            + (content ? 1 : 0);
    Replies.results(out, total, page, width, warnings, hit -> write(hit, out));
  }

  private void write(Hit hit, RespWriter out) {
    Replies.name(out, "id").bulk(hit.key);
    if (withScores) {
      Replies.name(out, "score").decimal(hit.score);
    }
    if (withPayloads) {
      Values.write(hit.payload, Replies.name(out, "payload"));
    }
    if (withSortKeys) {
      Object key =
          hit.sortValue instanceof Double number
              ? "#" + Doubles.format(number)
              : hit.sortValue instanceof String text ? "$" + text : null;
      Values.write(key, Replies.name(out, "sortkey"));
    }
    if (content) {
      Replies.fields(out, hit.fields);
    }
  }
}
