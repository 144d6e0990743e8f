package dev.vesper.search.aggregate;

import dev.vesper.command.CommandException;
import dev.vesper.search.expr.Values;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** GROUPBY with its reducers. A row whose key is a list joins a group for each item. */
final class Grouping implements Stage {
  private static final int MOST_GROUPS_OF_A_ROW = 1 << 16;

  final Columns output = new Columns(null);

  private final Columns input;
  private final Work work;
  private final int[] keys;
  private final List<Supplier<Reducer>> reducers = new ArrayList<>();
  private final Map<List<Object>, List<Reducer>> groups = new TreeMap<>(Values::order);

  Grouping(List<String> properties, Columns input, Work work) {
    this.input = input;
    this.work = work;
    List<String> names = properties.stream().distinct().toList();
    keys = new int[names.size()];
    for (String property : names) {
      if (!property.startsWith("@")) {
        throw Words.bad(
            "GROUPBY",
            "Unknown property `"
                + Texts.clip(property)
                + "`. Did you mean `@"
                + Texts.clip(property)
                + "`?");
      }
      keys[output.add(Columns.bare(property))] =
          input.find(Columns.bare(property), "No such property `%s`");
    }
  }

  void reduce(String function, List<String> args, @Nullable String alias) {
    reducers.add(Reducers.of(function, args, input, work));
    String name =
        alias != null
            ? alias
            : Texts.lower(
                "__generated_alias"
                    + function
                    + args.stream().map(Columns::bare).collect(Collectors.joining(",")));
    if (output.has(name)) {
      throw CommandException.of("Property `" + Texts.clip(name) + "` specified more than once");
    }
    output.add(name);
  }

  @Override
  public boolean accept(@Nullable Object[] row) {
    List<List<?>> choices = new ArrayList<>();
    long combinations = 1;
    for (int place : keys) {
      List<?> items =
          row[place] instanceof List<?> list ? list : List.of(Values.orNull(row[place]));
      choices.add(items.isEmpty() ? List.of(Values.NULL) : items);
      combinations *= Math.max(1, items.size());
      if (combinations > MOST_GROUPS_OF_A_ROW) {
        throw CommandException.of("A row is limited to " + MOST_GROUPS_OF_A_ROW + " groups");
      }
    }
    for (int combination = 0; combination < combinations; combination++) {
      List<Object> key = new ArrayList<>(keys.length);
      work.cost().add(1 + keys.length + reducers.size());
      int rest = combination;
      for (List<?> items : choices) {
        key.add(Values.orNull(items.get(rest % items.size())));
        rest /= items.size();
      }
      groups.computeIfAbsent(key, this::open).forEach(reducer -> reducer.add(row));
    }
    return false;
  }

  private List<Reducer> open(List<Object> key) {
    work.keep(96 + Values.weight(key) + 96L * reducers.size());
    return reducers.stream().map(Supplier::get).toList();
  }

  @Override
  public Iterable<@Nullable Object[]> rest() {
    return () ->
        groups.entrySet().stream().map(group -> row(group.getKey(), group.getValue())).iterator();
  }

  private @Nullable Object[] row(List<Object> key, List<Reducer> reduced) {
    @Nullable Object[] row = Arrays.copyOf(key.toArray(), output.size());
    for (int i = 0; i < reduced.size(); i++) {
      row[keys.length + i] = reduced.get(i).result();
    }
    return row;
  }
}
