package dev.vesper.command.hash;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Rebuild;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.type.Value;
import dev.vesper.type.ValueType;
import dev.vesper.type.hash.HashField;
import dev.vesper.type.hash.HashValue;
import java.io.IOException;
import java.util.ArrayList;
import java.util.Iterator;
import java.util.List;

/** The declaration of hashes. */
public final class HashType implements DataType<HashValue> {
  private final HashFormat format = new HashFormat();

  @Override
  public ValueType type() {
    return HashValue.TYPE;
  }

  @Override
  public ValueFormat<HashValue> format() {
    return format;
  }

  @Override
  public long elements(HashValue hash) {
    return hash.size();
  }

  @Override
  public void rebuild(HashValue hash, Rebuild steps) {
    Iterator<HashField> rest = hash.iterator();
    steps.repeat(
        rest::hasNext,
        () -> {
          List<Effect> commands = new ArrayList<>();
          Effect set =
              steps.batch(
                  "HSET",
                  rest,
                  field -> {
                    if (field.expireAt() != Value.NEVER) {
                      commands.add(lifetime(steps.key(), field));
                    }
                    return List.of(field.name(), field.value());
                  });
          commands.add(0, set);
          return commands;
        });
  }

  private static Effect lifetime(Bytes key, HashField field) {
    return Effect.of("HPEXPIREAT")
        .and(key)
        .and(field.expireAt())
        .and("FIELDS")
        .and(1)
        .and(field.name());
  }

  @Override
  public void export(HashValue hash, JsonOutput out) throws IOException {
    out.objects(
        hash,
        field -> {
          out.field("field", field.name());
          out.field("value", field.value());
          out.expiry(field.expireAt());
        });
  }
}
