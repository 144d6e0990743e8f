package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonException;
import dev.vesper.search.text.Texts;
import org.jspecify.annotations.Nullable;

/**
 * Where in a document a value lies: a hash's field, or a JSON path.
 *
 * @param path null in a hash, and for a name that is no path
 */
public record Source(String text, Bytes bytes, @Nullable JsonPath path) {
  /** Refuses a broken path. */
  public static Source of(String text, boolean json) {
    Bytes bytes = Bytes.of(text);
    try {
      return new Source(text, bytes, json ? JsonPath.compile(bytes) : null);
    } catch (JsonException e) {
      throw CommandException.of("Invalid JSONPath '" + Texts.clip(text) + "'");
    }
  }

  /** For a name in a query, which finds nothing in JSON unless it is a path. */
  public static Source lenient(String text, boolean json) {
    try {
      return of(text, json && text.startsWith("$"));
    } catch (CommandException notAPath) {
      return of(text, false);
    }
  }
}
