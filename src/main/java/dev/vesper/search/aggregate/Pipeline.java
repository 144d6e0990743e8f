package dev.vesper.search.aggregate;

import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Expression;
import dev.vesper.search.expr.Values;
import dev.vesper.search.match.Request;
import dev.vesper.search.match.SearchSettings;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The options of FT.AGGREGATE, as stages. */
final class Pipeline {
  private static final int MOST_STAGES = 256;
  private static final String NOT_LOADED = "Property `%s` not loaded nor in pipeline";

  final List<Stage> stages = new ArrayList<>();
  final Columns first;
  Columns last;
  @Nullable Arrange arrange;
  int scorePlace = -1;

  /** The rows of each read of a cursor, or zero without one. */
  int pageSize;

  long maxIdle;

  private final Request request;
  private final Work work;

  /** Stages are made once all options are read, since they need the parameters and the query. */
  private final List<Runnable> steps = new ArrayList<>();

  Pipeline(Request request, Words words, Work work) {
    this.request = request;
    this.work = work;
    this.first = new Columns(request);
    this.last = first;
    this.maxIdle = request.config().get(SearchSettings.CURSOR_MAX_IDLE);
    while (words.hasNext()) {
      read(words.keyword(), words);
      if (steps.size() > MOST_STAGES) {
        throw CommandException.of("A pipeline is limited to " + MOST_STAGES + " steps");
      }
    }
    request.distanceNames().forEach(name -> first.load(name, name, true));
    steps.forEach(Runnable::run);
  }

  private void read(String option, Words words) {
    switch (option) {
      case "LOAD" -> readLoad(words);
      case "ADDSCORES" -> scorePlace = first.add("__score");
      case "GROUPBY" -> readGroup(words);
      case "APPLY" -> {
        String text = words.text(option);
        String name = words.take("AS") ? words.text("AS") : text;
        steps.add(() -> apply(expression(text), last.add(name)));
      }
      case "FILTER" -> {
        String text = words.text(option);
        steps.add(
            () -> {
              Expression condition = expression(text);
              stages.add(row -> Values.isTrue(condition.evaluate(row)));
            });
      }
      case "SORTBY" -> {
        Words keys = words.counted(option);
        int most = words.take("MAX") ? words.count("MAX") : 0;
        steps.add(
            () -> {
              arrange().sortBy(keys, last);
              arrange().max(most);
            });
      }
      case "LIMIT" -> {
        int[] limit = request.readLimit(words, SearchSettings.MAX_ROWS);
        steps.add(() -> arrange().limit(limit[0], limit[1]));
      }
      case "WITHCURSOR" -> {
        pageSize = 1000;
        while (words.peek().matches("COUNT|MAXIDLE")) {
          if (words.keyword().equals("COUNT")) {
            pageSize = (int) words.integer("COUNT", 1, Integer.MAX_VALUE);
          } else {
            maxIdle = Math.min(maxIdle, words.integer("MAXIDLE", 1, Long.MAX_VALUE));
          }
        }
      }
      default -> request.read(option, words);
    }
  }

  private void apply(Expression expression, int place) {
    stages.add(
        row -> {
          Object value = expression.evaluate(row);
          row[place] = value;
          // Asks for room for what is large, which a stage that keeps the row then counts.
          if (Values.weight(value) > 4096) {
            work.cost().requireRoom(Stage.weight(row));
          }
          return true;
        });
  }

  private void readLoad(Words words) {
    if (words.take("*")) {
      steps.add(() -> last.loadEverything());
      return;
    }
    Words names = words.counted("LOAD");
    steps.add(
        () -> {
          while (names.hasNext()) {
            String property = Columns.bare(names.text("LOAD"));
            last.load(property, names.take("AS") ? names.text("AS") : property, true);
          }
        });
  }

  private void readGroup(Words words) {
    List<String> properties = words.counted("GROUPBY").rest();
    List<Consumer<Grouping>> reducers = new ArrayList<>();
    while (words.take("REDUCE")) {
      String function = words.text("REDUCE");
      List<String> args = words.counted(Texts.clip(function)).rest();
      String alias = words.take("AS") ? words.text("AS") : null;
      reducers.add(grouping -> grouping.reduce(function, args, alias));
    }
    steps.add(
        () -> {
          Grouping grouping = new Grouping(properties, last, work);
          reducers.forEach(reducer -> reducer.accept(grouping));
          stages.add(grouping);
          last = grouping.output;
          arrange = null;
        });
  }

  private Expression expression(String text) {
    return Expression.parse(
        text,
        name -> last.find(name, NOT_LOADED),
        request.params(),
        bytes -> {
          work.cost().requireRoom(3 * bytes);
          work.cost().add(bytes / 32);
        });
  }

  private Arrange arrange() {
    if (arrange == null) {
      arrange = new Arrange(work);
      stages.add(arrange);
    }
    return arrange;
  }

  /** How many of the first stages look at one row at a time. */
  int rowWise() {
    return (int)
        stages.stream()
            .takeWhile(stage -> !(stage instanceof Arrange || stage instanceof Grouping))
            .count();
  }
}
