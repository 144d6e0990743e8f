package dev.vesper.config.source;

import static java.util.Objects.requireNonNull;

import dev.vesper.config.Directive;
import dev.vesper.config.Setting;
import dev.vesper.config.Settings;
import dev.vesper.config.StartupException;
import dev.vesper.config.Syntax;
import dev.vesper.config.Text;
import dev.vesper.config.settings.AccessSettings;
import io.vertx.core.json.JsonArray;
import io.vertx.core.json.JsonObject;
import java.util.ArrayList;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;

/**
 * The directives from one source, on their way into vertx-config.
 *
 * <p>Its JSON form has a key for each setting, under the setting's current name, so that merging
 * lets a higher layer override a lower one however each spelt it. Values are parsed only after the
 * merge, and so each carries its origin.
 */
final class Layer {

  private final Map<String, List<Directive>> directives = new LinkedHashMap<>();
  private final ConfigFiles files = new ConfigFiles(this);
  private final Settings table;

  Layer(Settings table) {
    this.table = table;
  }

  ConfigFiles files() {
    return files;
  }

  /** Whether the setting's value is kept as it is written, as a password or a file's name is. */
  boolean takesText(String name) {
    Setting<?> setting = table.find(name);
    return setting == null || setting.parse(setting.defaultText()) instanceof String;
  }

  void add(String name, List<String> words, String origin) {
    if (name.equalsIgnoreCase(Settings.INCLUDE)) {
      if (words.isEmpty()) {
        throw new StartupException(origin + ": include needs a file");
      }
      words.forEach(pattern -> files.include(pattern, origin));
      return;
    }
    Setting<?> setting = table.find(name);
    if (setting == null) {
      throw new StartupException(
          origin
              + ": unknown setting "
              + Directive.quote(name)
              + table.nearest(name).map(near -> "; did you mean '" + near + "'?").orElse(""));
    }
    if (!setting.is(Setting.Trait.SENSITIVE)) {
      words.forEach(word -> RedisConfFormat.decoded(word, origin));
    }
    Syntax.Shape shape = setting.syntax().shape();
    if (shape == Syntax.Shape.WORD && words.size() != 1) {
      throw new StartupException(
          origin
              + ": "
              + setting
              + " takes one value, not "
              + words.size()
              + (words.isEmpty()
                  ? ""
                  : "; quote a value with spaces, and give a comment its own line"));
    }
    if (words.isEmpty() && shape != Syntax.Shape.ADDING) {
      throw new StartupException(origin + ": " + setting + " needs a value");
    }
    // These are split again later. A password may hold a space, and a command's name be empty.
    boolean quoted =
        (setting.equals(AccessSettings.USER) || setting.equals(AccessSettings.RENAME_COMMAND))
            && words.size() > 1;
    String value =
        words.stream()
            .map(word -> quoted ? Text.encode(word).quoted() : word)
            .collect(Collectors.joining(" "));
    Directive directive = new Directive(setting, value, origin);
    // These never override one another, so each has a key of its own.
    boolean standsAlone = shape == Syntax.Shape.AMENDING || setting.is(Setting.Trait.FILE_ONLY);
    String key = standsAlone ? setting + " " + origin : setting.name();
    List<Directive> given = directives.computeIfAbsent(key, unused -> new ArrayList<>());
    if (shape == Syntax.Shape.ADDING && directive.value().isBlank()) {
      given.clear();
    }
    given.add(directive);
  }

  JsonObject toJson() {
    JsonObject json = new JsonObject();
    directives.forEach(
        (key, given) -> {
          JsonArray array = new JsonArray();
          given.forEach(
              each -> array.add(JsonArray.of(each.setting().name(), each.value(), each.origin())));
          json.put(key, array);
        });
    return json;
  }

  /** The directives in merged layers, in the order to apply them. */
  static List<Directive> directives(Settings table, JsonObject merged) {
    List<Directive> all = new ArrayList<>();
    for (String key : merged.fieldNames()) {
      JsonArray array = merged.getJsonArray(key);
      List<Directive> given = new ArrayList<>();
      for (int i = 0; i < array.size(); i++) {
        JsonArray parts = array.getJsonArray(i);
        given.add(
            new Directive(
                requireNonNull(table.find(parts.getString(0))),
                parts.getString(1),
                parts.getString(2)));
      }
      // Each is checked alone first, so that a fault is reported on its own line.
      all.addAll(given);
      Directive last = given.get(given.size() - 1);
      if (last.setting().syntax().shape() == Syntax.Shape.ADDING) {
        String sum = given.stream().map(Directive::value).collect(Collectors.joining(" "));
        all.add(new Directive(last.setting(), sum, last.origin()));
      }
    }
    return all;
  }
}
