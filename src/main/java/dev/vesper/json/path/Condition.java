package dev.vesper.json.path;

import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** What a filter asks of each child. */
sealed interface Condition {
  boolean holds(JsonNode current, Evaluation evaluation);

  /** A side of a comparison. */
  sealed interface Term {
    /** Null unless there is exactly one value. */
    @Nullable JsonNode value(JsonNode current, Evaluation evaluation);
  }

  record Literal(JsonNode node) implements Term {
    @Override
    public JsonNode value(JsonNode current, Evaluation evaluation) {
      evaluation.spend(1);
      return node;
    }
  }

  /** From {@code $} or from {@code @}. */
  record Query(boolean isAbsolute, List<Selector> selectors) implements Term {
    @Override
    public @Nullable JsonNode value(JsonNode current, Evaluation evaluation) {
      List<JsonNode> found = new ArrayList<>(2);
      evaluation.run(
          selectors,
          isAbsolute ? evaluation.root() : current,
          match -> {
            if (found.size() < 2) {
              found.add(match.node());
            }
          });
      return found.size() == 1 ? found.get(0) : null;
    }
  }

  record Exists(Term term) implements Condition {
    @Override
    public boolean holds(JsonNode current, Evaluation evaluation) {
      return term.value(current, evaluation) != null;
    }
  }

  /** {@code &&} if all must hold, or else {@code ||}. */
  record Junction(boolean needsAll, List<Condition> parts) implements Condition {
    @Override
    public boolean holds(JsonNode current, Evaluation evaluation) {
      for (Condition part : parts) {
        if (part.holds(current, evaluation) != needsAll) {
          return !needsAll;
        }
      }
      return needsAll;
    }
  }

  /** {@code =~}, with the pattern compiled if it is in the path. */
  record Matches(Term text, Term pattern, @Nullable Regex compiled) implements Condition {
    @Override
    public boolean holds(JsonNode current, Evaluation evaluation) {
      JsonNode subject = text.value(current, evaluation);
      JsonNode source = pattern.value(current, evaluation);
      if (subject == null
          || source == null
          || subject.kind() != JsonKind.STRING
          || source.kind() != JsonKind.STRING) {
        return false;
      }
      Regex regex = compiled == null ? evaluation.regex(source.text()) : compiled;
      evaluation.spend(subject.length() * (1 + regex.size() / 16));
      return regex.isFoundIn(subject.text());
    }
  }

  /** Longer signs come first, as the parser tries them in order. */
  enum Operator {
    EQUAL("=="),
    UNEQUAL("!="),
    AT_MOST("<="),
    AT_LEAST(">="),
    LESS("<"),
    GREATER(">");

    final String sign;

    Operator(String sign) {
      this.sign = sign;
    }
  }

  record Comparison(Term left, Operator operator, Term right) implements Condition {
    private static final int UNORDERED = Integer.MIN_VALUE;

    @Override
    public boolean holds(JsonNode current, Evaluation evaluation) {
      JsonNode a = left.value(current, evaluation);
      JsonNode b = right.value(current, evaluation);
      if (a == null || b == null) {
        return operator == Operator.UNEQUAL;
      }
      evaluation.spend(a.stepsToCompare(b));
      int order = order(a, b);
      return switch (operator) {
        case EQUAL -> order == 0 || (order == UNORDERED && a.sameAs(b));
        case UNEQUAL -> order != 0 && (order != UNORDERED || !a.sameAs(b));
        case AT_MOST -> order <= 0 && order != UNORDERED;
        case AT_LEAST -> order >= 0;
        case LESS -> order < 0 && order != UNORDERED;
        case GREATER -> order > 0;
      };
    }

    private static int order(JsonNode a, JsonNode b) {
      if (a.isLong() && b.isLong()) {
        return Long.compare(a.longValue(), b.longValue());
      } else if (a.kind().isNumeric() && b.kind().isNumeric()) {
        return Double.compare(a.doubleValue() + 0.0, b.doubleValue() + 0.0);
      } else if (a.kind() != b.kind()) {
        return UNORDERED;
      }
      return switch (a.kind()) {
        case STRING -> a.text().compareTo(b.text());
        case BOOLEAN -> Boolean.compare(a.isTrue(), b.isTrue());
        case NULL -> 0;
        default -> UNORDERED;
      };
    }
  }
}
