package dev.vesper.search.match;

import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/** The settings of search. FT.CONFIG knows each by an older name too. */
public final class SearchSettings {
  public static final Setting<Long> TIMEOUT =
      new Setting<>(
          "search-timeout",
          Syntax.COUNT,
          "500",
          "Milliseconds that a query may take, or 0 for no limit.");
  public static final Setting<String> ON_TIMEOUT =
      new Setting<>(
          "search-on-timeout",
          Syntax.oneOf("return", "fail"),
          "return",
          "Whether a query whose time is up gives what it has found, or an error.");
  public static final Setting<Integer> DIALECT =
      new Setting<>(
          "search-default-dialect",
          Syntax.integer(1, 4),
          "1",
          "The dialect of a query that names none.");
  public static final Setting<Integer> MIN_PREFIX =
      new Setting<>(
          "search-min-prefix",
          Syntax.POSITIVE,
          "2",
          "The shortest prefix, suffix or infix that finds anything.");
  public static final Setting<Integer> MAX_EXPANSIONS =
      new Setting<>(
          "search-max-prefix-expansions",
          Syntax.POSITIVE,
          "200",
          "The most terms that one prefix, suffix, wildcard or fuzzy word stands for.");
  public static final Setting<Integer> MAX_RESULTS =
      new Setting<>(
          "search-max-search-results",
          Syntax.NATURAL,
          "1000000",
          "The greatest offset and count in the `LIMIT` of `FT.SEARCH`.");
  public static final Setting<Integer> MAX_ROWS =
      new Setting<>(
          "search-max-aggregate-results",
          Syntax.NATURAL,
          "2147483647",
          "The most rows that `FT.AGGREGATE` gives.");
  public static final Setting<Integer> CURSOR_MAX_IDLE =
      new Setting<>(
          "search-cursor-max-idle",
          Syntax.POSITIVE,
          "300000",
          "Milliseconds after which an unread cursor is dropped.");

  public static final List<Setting<?>> ALL =
      List.of(
          TIMEOUT,
          ON_TIMEOUT,
          DIALECT,
          MIN_PREFIX,
          MAX_EXPANSIONS,
          MAX_RESULTS,
          MAX_ROWS,
          CURSOR_MAX_IDLE);

  private SearchSettings() {}
}
