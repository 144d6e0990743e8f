package dev.vesper.search.aggregate;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.spec.Gathering;
import dev.vesper.search.expr.Part;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Doc;
import dev.vesper.search.match.Matches;
import dev.vesper.search.match.Request;
import dev.vesper.search.match.SearchSettings;
import dev.vesper.search.query.Query;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * One FT.AGGREGATE. In a cluster each shard runs the stages that look at one row at a time, and a
 * SORTBY or LIMIT right after them, and sends its rows. One shard runs the rest.
 */
public final class Aggregation implements Matches.Sink {
  private final Request request;
  private final Work work;
  private final Pipeline pipeline;
  private final Matches matches;
  private final List<List<?>> rows = new ArrayList<>();
  private final List<Object> warnings = new ArrayList<>();
  private List<Stage> stages;
  private boolean isPart;
  private long weight;

  /** The rows that shards have counted but not sent. */
  private long unsent;

  public Aggregation(Catalog catalog, Request request, Words words, Work work) {
    this.request = request;
    this.work = work;
    this.pipeline = new Pipeline(request, words, work);
    this.matches = new Matches(catalog, request, work);
    this.stages = pipeline.stages;
  }

  public void run(Call call, Gathering gathering, Cursors cursors) {
    // The nearest of all shards must be chosen before anything else.
    int local = request.nearest() == null ? pipeline.rowWise() : 0;
    Arrange early =
        request.nearest() == null
                && local < stages.size()
                && stages.get(local) instanceof Arrange arrange
            ? arrange
            : null;
    isPart = gathering.isPart();
    if (gathering.isWhole()) {
      stages = stages.subList(local, stages.size());
      request.limitTime(work);
      merge(gathering.parts());
    } else {
      if (isPart) {
        stages = stages.subList(0, local + (early == null ? 0 : 1));
        Optional.ofNullable(early).ifPresent(Arrange::startAtFirst);
      }
      matches.find(pipeline.scorePlace >= 0, this);
      work.then(() -> warnings.addAll(matches.warnings()));
    }
    for (int i = 0; i < stages.size(); i++) {
      int next = i + 1;
      work.then(() -> work.finish(work.paced(stages.get(next - 1).rest(), row -> push(row, next))));
    }
    Part part = new Part(work);
    if (isPart) {
      work.then(
          () -> {
            double left = early == null ? 0 : early.seen() - rows.size();
            part.add(Stream.concat(Stream.of(left), warnings.stream()).toList());
            work.finish(Work.each(rows, part::add));
          });
    }
    work.run(
        call,
        done -> {
          if (isPart) {
            part.write(done.reply());
            return;
          }
          Arrange arrange = pipeline.arrange;
          long total =
              arrange == null ? rows.size() : arrange.seen() + (arrange.equals(early) ? unsent : 0);
          Rows result = new Rows(total, rows, warnings, weight);
          if (pipeline.pageSize == 0) {
            result.write(done.reply(), Integer.MAX_VALUE);
          } else {
            cursors.open(done, request.index(), result, pipeline.pageSize, pipeline.maxIdle);
          }
        });
  }

  @Override
  public void accept(Doc doc, double score) {
    long[] loaded = {0};
    @Nullable Object[] row =
        pipeline.first.row(
            doc,
            matches,
            bytes -> {
              work.keep(bytes);
              work.cost().add(bytes / 256);
              loaded[0] += bytes;
            });
    if (pipeline.scorePlace >= 0) {
      row[pipeline.scorePlace] = score;
    }
    work.keep(-loaded[0]);
    push(row, 0);
  }

  @Override
  public boolean isDone() {
    return !stages.isEmpty() && stages.get(0) instanceof Arrange arrange && arrange.isDone();
  }

  private void push(@Nullable Object[] row, int from) {
    for (int i = from; i < stages.size(); i++) {
      work.cost().add(1 + row.length);
      if (!stages.get(i).accept(row)) {
        return;
      }
    }
    if (isPart || rows.size() < request.config().get(SearchSettings.MAX_ROWS)) {
      List<?> result = isPart ? Arrays.asList(row) : pipeline.last.pairs(row);
      long bytes = Values.weight(result);
      work.keep(bytes);
      weight += bytes;
      rows.add(result);
    }
  }

  private void merge(List<Bytes> parts) {
    Query.Near nearest = request.nearest();
    List<@Nullable Object[]> near = new ArrayList<>();
    Part.read(
        parts,
        work,
        head -> {
          unsent += (long) Values.number(head.get(0));
          head.stream()
              .skip(1)
              .map(Values::text)
              .filter(each -> !warnings.contains(each))
              .forEach(warnings::add);
        },
        list -> {
          @Nullable Object[] row =
              Arrays.copyOf(list.toArray(), pipeline.first.size(), Object[].class);
          if (nearest == null) {
            push(row, 0);
          } else {
            work.keep(Stage.weight(row));
            near.add(row);
          }
        });
    if (nearest != null) {
      int place = pipeline.first.add(Objects.requireNonNull(nearest.name()));
      work.then(
          () -> {
            near.sort((a, b) -> Values.order(a[place], b[place]));
            work.finish(
                Work.each(
                    near.subList(0, Math.min(near.size(), nearest.k())), row -> push(row, 0)));
          });
    }
  }
}
