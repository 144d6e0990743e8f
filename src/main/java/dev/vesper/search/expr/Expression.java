package dev.vesper.search.expr;

import dev.vesper.command.CommandException;
import dev.vesper.search.text.Texts;
import java.util.Map;
import java.util.function.LongConsumer;
import java.util.function.ToIntFunction;
import org.jspecify.annotations.Nullable;

/** A compiled expression. It reads its properties from the places of a row. */
public interface Expression {
  /** Throws {@link CommandException} for a property that the row lacks, or a wrong type. */
  Object evaluate(@Nullable Object[] row);

  /** A property, which alone may be tested for being there. */
  record Property(String name, int place) implements Expression {
    @Override
    public Object evaluate(@Nullable Object[] row) {
      Object value = row[place];
      if (value == null) {
        throw CommandException.of(
            "Could not find the value for a parameter name, consider using EXISTS if applicable for "
                + Texts.clip(name));
      }
      return value;
    }
  }

  /**
   * Parses an expression.
   *
   * @param places gives the place of each property, or refuses it
   * @param size hears before each evaluation how many bytes its operands have together, which
   *     bounds its memory and time
   */
  static Expression parse(
      String text, ToIntFunction<String> places, Map<String, String> params, LongConsumer size) {
    return new ExpressionParser(text, places, params).parse(size);
  }
}
