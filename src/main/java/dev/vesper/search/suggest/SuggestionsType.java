package dev.vesper.search.suggest;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Doubles;
import dev.vesper.command.Effect;
import dev.vesper.command.ModuleType;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.AuxFormat;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.search.schema.DefinitionFormat;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import java.io.IOException;
import java.util.List;
import java.util.Objects;

/** Suggestions in files: a count, and for each a text, a score and a payload. Texts end in zero. */
public final class SuggestionsType extends ModuleType<Suggestions> {
  public SuggestionsType() {
    super(Suggestions.TYPE, 1);
  }

  @Override
  protected AuxFormat auxiliary() {
    return new DefinitionFormat();
  }

  @Override
  protected Suggestions readItems(ModuleInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException {
    Suggestions suggestions = new Suggestions();
    for (long count = in.readInteger(); count > 0; count--) {
      String text = text(in);
      float score = (float) in.readDouble();
      String payload = text(in);
      Suggestions.Entry entry =
          new Suggestions.Entry(text, score, payload.isEmpty() ? null : payload);
      MalformedValueException.check(!Float.isNaN(score), "a suggestion's score is not a number");
      in.meter().require(entry.weight());
      suggestions.put(entry);
    }
    return suggestions;
  }

  private static String text(ModuleInput in) throws IOException {
    Bytes text = in.readString();
    return text.slice(0, Math.max(0, text.length() - 1)).toString();
  }

  @Override
  protected void writeItems(Suggestions suggestions, ModuleOutput out) throws IOException {
    out.writeInteger(suggestions.size());
    for (Suggestions.Entry entry : suggestions.all()) {
      out.writeString(Bytes.of(entry.text() + "\0"));
      out.writeDouble(entry.score());
      out.writeString(Bytes.of(Objects.toString(entry.payload(), "") + "\0"));
    }
  }

  @Override
  public long elements(Suggestions suggestions) {
    return suggestions.size();
  }

  @Override
  public void rebuild(Suggestions suggestions, Rebuild steps) {
    steps.forEach(
        suggestions.all().iterator(),
        entry -> {
          Effect add =
              Effect.of("FT.SUGADD")
                  .and(steps.key())
                  .and(entry.text())
                  .and(Doubles.format(entry.score()));
          return List.of(entry.payload() == null ? add : add.and("PAYLOAD").and(entry.payload()));
        });
  }

  @Override
  public void export(Suggestions suggestions, JsonOutput out) throws IOException {
    out.objects(
        suggestions.all(),
        entry -> {
          out.field("text", Bytes.of(entry.text()));
          out.field("score", Doubles.format(entry.score()));
          if (entry.payload() != null) {
            out.field("payload", Bytes.of(entry.payload()));
          }
        });
  }
}
