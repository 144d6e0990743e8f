package dev.vesper.search;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.spec.Gathering;
import dev.vesper.search.aggregate.Aggregation;
import dev.vesper.search.aggregate.Cursors;
import dev.vesper.search.expr.Part;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Dictionary;
import dev.vesper.search.index.Index;
import dev.vesper.search.index.Postings;
import dev.vesper.search.match.Matches;
import dev.vesper.search.match.Request;
import dev.vesper.search.query.Explanation;
import dev.vesper.search.result.Search;
import dev.vesper.search.schema.Field;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.IntStream;

/** The commands that read an index. */
final class QueryCommands {
  private final Indexes indexes;
  private final Catalog catalog;
  private final Cursors cursors;

  QueryCommands(Indexes indexes, Cursors cursors) {
    this.indexes = indexes;
    this.catalog = indexes.catalog();
    this.cursors = cursors;
  }

  /** Parsing copies the words, and makes a few objects for each. */
  private Request request(Call call, Gathering gathering) {
    Index index = indexes.queried(call);
    long bytes = 0;
    for (Bytes word : gathering.words()) {
      bytes += 64 + 3L * word.length();
    }
    call.reserve(bytes);
    // The shard that merges the parts has counted its own.
    if (!gathering.isWhole()) {
      index.countUse();
    }
    return new Request(index, call.arg(2).toString(), call.config());
  }

  void search(Call call) {
    Gathering gathering = Gathering.of(call.words(), 3);
    new Search(catalog, request(call, gathering), new Words(gathering.words(), 3), indexes.work())
        .run(call, gathering);
  }

  void aggregate(Call call) {
    Gathering gathering = Gathering.of(call.words(), 3);
    new Aggregation(
            catalog, request(call, gathering), new Words(gathering.words(), 3), indexes.work())
        .run(call, gathering, cursors);
  }

  void explain(Call call, boolean asLines) {
    Gathering gathering = Gathering.of(call.words(), call.size());
    Request request = request(call, gathering);
    Search checked = new Search(catalog, request, new Words(gathering.words(), 3), indexes.work());
    String text =
        Explanation.of(
            checked.query(),
            word ->
                request.expansions(word, true).stream()
                    .map(term -> term.replace(Dictionary.STEM, "+").replace(Dictionary.GROUP, "~"))
                    .toList(),
            call::reserve);
    if (asLines) {
      List<String> lines = List.of(text.split("\n", -1));
      call.reply().array(lines.size());
      lines.forEach(line -> IndexInfo.text(line, call.reply()));
    } else {
      call.reply().bulk(text);
    }
  }

  void read(Call call) {
    if (call.size() != 4 && (call.size() != 6 || !call.arg(4).is("count"))) {
      throw CommandException.syntax();
    }
    int count = call.size() == 6 ? new Words(call.argsFrom(0), 5).count("COUNT") : 0;
    cursors.read(call, indexes.named(call, 2), call.integer(3), count);
  }

  void delete(Call call) {
    cursors.delete(indexes.named(call, 2), call.integer(3));
    call.reply().ok();
  }

  private static Gathering exactly(Call call, int words) {
    Gathering gathering = Gathering.of(call.words(), words);
    if (gathering.words().size() != words) {
      throw CommandException.arity(call.command());
    }
    return gathering;
  }

  void tags(Call call) {
    Gathering gathering = exactly(call, 3);
    Index index = indexes.named(call, 1);
    Field field = index.definition().field(call.arg(2).toString());
    if (field == null || field.type() != Field.Type.TAG) {
      throw CommandException.of(field == null ? "No such field" : "Not a tag field");
    }
    Work work = indexes.work();
    Set<String> tags = new TreeSet<>();
    Consumer<String> add =
        tag -> {
          work.keep(48 + Values.weight(tag));
          tags.add(tag);
        };
    if (gathering.isWhole()) {
      Part.read(gathering.parts(), work, head -> {}, row -> add.accept(Values.text(row.get(0))));
    } else {
      catalog.refresh(index, work);
      work.then(
          () ->
              work.finish(
                  Work.each(
                      index.tags(field).from(""),
                      list -> {
                        if (hasOwnKey(index, list)) {
                          add.accept(list.term());
                        }
                      })));
    }
    work.run(
        call,
        done -> {
          if (gathering.isPart()) {
            Part part = new Part(work);
            part.add(List.of());
            tags.forEach(tag -> part.add(List.of(tag)));
            part.write(done.reply());
          } else {
            done.reply().set(tags.size());
            tags.forEach(done.reply()::bulk);
          }
        });
  }

  private boolean hasOwnKey(Index index, Postings list) {
    return IntStream.range(0, list.size())
        .mapToObj(at -> index.docs().get(Postings.id(list.at(at))))
        .anyMatch(doc -> doc != null && !catalog.data().strays().contains(Bytes.of(doc.key())));
  }

  void info(Call call) {
    Gathering gathering = exactly(call, 2);
    Index index = indexes.named(call, 1);
    Work work = indexes.work();
    IndexInfo info = new IndexInfo(index, cursors);
    if (gathering.isWhole()) {
      Part.read(gathering.parts(), work, info::add, info::addFailure);
    } else {
      Request all = new Request(index, "*", call.config());
      all.read("TIMEOUT", new Words(List.of(Bytes.of(0)), 0));
      Matches matches = new Matches(catalog, all, work);
      matches.count();
      work.then(() -> info.measure(matches.total(), call.db(0).size()));
    }
    work.run(
        call,
        done -> {
          if (gathering.isPart()) {
            Part part = new Part(work);
            part.add(info.figures());
            info.failure().ifPresent(part::add);
            part.write(done.reply());
          } else {
            info.write(done.reply());
          }
        });
  }
}
