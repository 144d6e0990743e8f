package dev.vesper.search;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.match.SearchSettings;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;

/** FT.CONFIG, which has older names for the {@code search-} settings. */
final class ConfigCommands {
  private static final Map<String, Setting<?>> SETTINGS =
      new TreeMap<>(
          Map.of(
              "TIMEOUT", SearchSettings.TIMEOUT,
              "ON_TIMEOUT", SearchSettings.ON_TIMEOUT,
              "DEFAULT_DIALECT", SearchSettings.DIALECT,
              "MINPREFIX", SearchSettings.MIN_PREFIX,
              "MAXEXPANSIONS", SearchSettings.MAX_EXPANSIONS,
              "MAXPREFIXEXPANSIONS", SearchSettings.MAX_EXPANSIONS,
              "MAXSEARCHRESULTS", SearchSettings.MAX_RESULTS,
              "MAXAGGREGATERESULTS", SearchSettings.MAX_ROWS,
              "CURSOR_MAX_IDLE", SearchSettings.CURSOR_MAX_IDLE));

  private ConfigCommands() {}

  static void get(Call call) {
    List<Map.Entry<String, Setting<?>>> found =
        SETTINGS.entrySet().stream()
            .filter(each -> Glob.matches(call.arg(2), Bytes.of(each.getKey()), true))
            .toList();
    RespWriter out = call.reply();
    if (out.isResp3()) {
      out.map(found.size());
    } else {
      out.array(found.size());
    }
    for (Map.Entry<String, Setting<?>> each : found) {
      if (!out.isResp3()) {
        out.array(2);
      }
      out.status(each.getKey());
      out.bulk(call.config().text(each.getValue()));
    }
  }

  static void set(Call call) {
    Setting<?> setting = SETTINGS.get(call.arg(2).toString().toUpperCase(Locale.ROOT));
    if (setting == null) {
      throw CommandException.of("Invalid option");
    }
    String value = call.arg(3).toString();
    boolean unlimited =
        value.equals("-1")
            && (setting.equals(SearchSettings.MAX_RESULTS)
                || setting.equals(SearchSettings.MAX_ROWS));
    try {
      call.config()
          .set(
              List.of(
                  Map.entry(setting.name(), unlimited ? String.valueOf(Integer.MAX_VALUE) : value)),
              false);
    } catch (ConfigException e) {
      throw CommandException.error(String.valueOf(e.getMessage()));
    }
    call.reply().ok();
  }
}
