package dev.vesper.search.suggest;

import dev.vesper.bytes.Doubles;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.expr.Values;
import dev.vesper.search.text.Texts;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.Collection;
import java.util.Comparator;
import java.util.HashSet;
import java.util.Iterator;
import java.util.NavigableSet;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Supplier;
import java.util.stream.IntStream;

/** FT.SUGADD, FT.SUGGET, FT.SUGDEL and FT.SUGLEN. */
public final class SuggestCommands {
  private static final KeyEvent ADDED = new KeyEvent(KeyEvent.UNANNOUNCED, "ft.sugadd");
  private static final KeyEvent DELETED = new KeyEvent(KeyEvent.UNANNOUNCED, "ft.sugdel");
  private static final int LONGEST_PREFIX = 1024;

  private record Ranked(Suggestions.Entry entry, float score) {}

  private SuggestCommands() {}

  public static void register(CommandTable.Family family, Supplier<Work> works) {
    family
        .add("ft.sugadd key string score [INCR] [PAYLOAD payload]", -4, Flag.WRITE, Flag.DENYOOM)
        .key(1, KeyAccess.READS_AND_UPDATES)
        .runs(SuggestCommands::add, "Adds a suggestion, and returns how many there are.");
    family
        .add(
            "ft.sugget key prefix [FUZZY] [WITHSCORES] [WITHPAYLOADS] [MAX count]",
            -3,
            Flag.READONLY)
        .key(1, KeyAccess.READS)
        .runs(call -> get(call, works.get()), "Returns the best suggestions that begin so.");
    family
        .add("ft.sugdel key string", 3, Flag.WRITE)
        .key(1, KeyAccess.DELETES)
        .runs(SuggestCommands::delete, "Removes a suggestion.");
    family
        .add("ft.suglen key", 2, Flag.READONLY)
        .key(1, KeyAccess.INSPECTS)
        .runs(SuggestCommands::length, "Returns how many suggestions there are.");
  }

  private static void add(Call call) {
    Words words = new Words(call.argsFrom(0), 4);
    boolean increments = false;
    String payload = null;
    while (words.hasNext()) {
      switch (words.keyword()) {
        case "INCR" -> increments = true;
        case "PAYLOAD" -> payload = words.text("PAYLOAD");
        default -> throw CommandException.of("Unknown argument `" + words.last() + "`");
      }
    }
    Suggestions suggestions = call.db().write(call.key(), Suggestions.class, Suggestions::new);
    call.reserve(4L * call.arg(2).length());
    String text = call.arg(2).toString();
    Suggestions.Entry old = suggestions.get(text);
    float score =
        (float) Doubles.parse(call.arg(3)) + (increments && old != null ? old.score() : 0);
    if (Float.isNaN(score)) {
      throw CommandException.error("invalid score");
    }
    if (!text.isEmpty()) {
      payload =
          payload != null && !payload.isEmpty() ? payload : old == null ? null : old.payload();
      suggestions.put(new Suggestions.Entry(text, score, payload));
      call.db().changed(call.key(), suggestions, ADDED);
    }
    call.reply().integer(suggestions.size());
  }

  private static void delete(Call call) {
    Suggestions suggestions = call.db().write(call.key(), Suggestions.class);
    boolean removed = suggestions != null && suggestions.remove(call.arg(2).toString());
    if (suggestions != null && removed) {
      call.db().changed(call.key(), suggestions, DELETED);
    }
    call.reply().flag(removed);
  }

  private static void length(Call call) {
    Suggestions suggestions = call.db().read(call.key(), Suggestions.class);
    call.reply().integer(suggestions == null ? 0 : suggestions.size());
  }

  private static void get(Call call, Work work) {
    Words words = new Words(call.argsFrom(0), 3);
    Set<String> options = new HashSet<>();
    int count = 5;
    while (words.hasNext()) {
      String option = words.keyword();
      switch (option) {
        case "FUZZY", "WITHSCORES", "WITHPAYLOADS" -> options.add(option);
        case "MAX" -> count = (int) words.integer(option, 1, Integer.MAX_VALUE);
        case "TRIM" -> throw Words.unsupported(option);
        default -> throw CommandException.of("Unrecognized argument: " + words.last());
      }
    }
    if (call.arg(2).length() > LONGEST_PREFIX) {
      throw CommandException.of("Invalid query length");
    }
    NavigableSet<Ranked> best =
        new TreeSet<>(
            Comparator.<Ranked>comparingDouble(each -> -each.score())
                .thenComparing(each -> each.entry().key()));
    Suggestions suggestions = call.db().read(call.key(), Suggestions.class);
    if (suggestions != null) {
      work.search(
          rank(
              suggestions,
              Texts.lower(call.arg(2).toString()),
              options.contains("FUZZY"),
              count,
              best));
    }
    work.run(
        call,
        done ->
            write(
                best,
                options.contains("WITHSCORES"),
                options.contains("WITHPAYLOADS"),
                done.reply()));
  }

  private static Work.Task rank(
      Suggestions suggestions, String prefix, boolean fuzzy, int count, NavigableSet<Ranked> best) {
    Iterator<Suggestions.Entry> rest = suggestions.from(fuzzy ? "" : prefix);
    return () -> {
      for (int i = 0; i < 256 && rest.hasNext(); i++) {
        Suggestions.Entry entry = rest.next();
        String text = entry.key().substring(0, entry.key().length() - entry.text().length() - 1);
        boolean exact = text.startsWith(prefix);
        if (!fuzzy && !entry.key().startsWith(prefix)) {
          return true;
        } else if (exact || (fuzzy && beginsAlike(text, prefix))) {
          // The text itself comes first, and then the shorter and the closer.
          double score = text.equals(prefix) ? Integer.MAX_VALUE : entry.score();
          score *=
              (exact ? 1 : Math.exp(-2)) / Math.sqrt(1 + Math.abs(text.length() - prefix.length()));
          best.add(new Ranked(entry, (float) score));
          if (best.size() > count) {
            best.pollLast();
          }
        }
      }
      return !rest.hasNext();
    };
  }

  private static boolean beginsAlike(String text, String prefix) {
    // A character that differs may have up to four bytes.
    return IntStream.rangeClosed(
            Math.max(0, prefix.length() - 4), Math.min(text.length(), prefix.length() + 4))
        .anyMatch(length -> Texts.distance(text.substring(0, length), prefix, 1) <= 1);
  }

  private static void write(
      Collection<Ranked> best, boolean scores, boolean payloads, RespWriter out) {
    out.array(best.size() * (1L + (scores ? 1 : 0) + (payloads ? 1 : 0)));
    for (Ranked each : best) {
      out.bulk(each.entry().text());
      if (scores) {
        out.decimal(each.score());
      }
      if (payloads) {
        Values.write(each.entry().payload(), out);
      }
    }
  }
}
