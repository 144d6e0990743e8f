package dev.vesper.type.hash;

import static java.util.Objects.requireNonNull;

import dev.vesper.bytes.ByteSink;
import dev.vesper.bytes.Bytes;
import dev.vesper.type.Value;
import dev.vesper.type.table.ElementTable;
import dev.vesper.type.table.Layout;
import dev.vesper.type.table.ScoreTree;
import dev.vesper.type.table.TableStore;
import org.jspecify.annotations.Nullable;

/** A large hash. Fields that expire are also in a tree, with their expiry as the score. */
final class FieldTable extends TableStore<HashField> implements FieldStore {
  private @Nullable ScoreTree expiries;

  FieldTable(Iterable<HashField> fields) {
    super(new ElementTable(Layout.FIELD));
    fields.forEach(field -> put(field.name(), field.value(), field.expireAt()));
  }

  private FieldTable(FieldTable original) {
    super(original.table.copy());
    expiries = original.expiries == null ? null : original.expiries.copy();
  }

  @Override
  protected HashField decode(byte[] element) {
    return new HashField(
        Layout.FIELD.key(element), Layout.fieldValue(element), Layout.fieldExpiry(element));
  }

  @Override
  public @Nullable Bytes get(Bytes name) {
    byte[] element = table.get(name);
    return element == null ? null : Layout.fieldValue(element);
  }

  @Override
  public @Nullable HashField field(Bytes name) {
    byte[] element = table.get(name);
    return element == null ? null : decode(element);
  }

  @Override
  public void visitValues(boolean withNames, ByteSink sink) {
    for (byte[] element : table) {
      int nameLength = Layout.FIELD.keyLength(element);
      if (withNames) {
        sink.accept(element, 0, nameLength);
      }
      sink.accept(element, nameLength, Layout.fieldValueEnd(element) - nameLength);
    }
  }

  @Override
  public boolean put(Bytes name, Bytes value, long expireAt) {
    byte[] own = table.getUnshared(name);
    if (own != null
        && Layout.fieldValueEnd(own) - name.length() == value.length()
        && Layout.fieldExpiry(own) == expireAt) {
      value.copyTo(own, name.length());
      return false;
    }
    byte[] element = Layout.field(name, value, expireAt);
    byte[] old = table.put(element);
    forgetExpiry(old);
    if (expireAt != Value.NEVER) {
      if (expiries == null) {
        expiries = new ScoreTree(Layout.FIELD);
      }
      expiries.add((double) expireAt, element);
    }
    return old == null;
  }

  @Override
  public boolean remove(Bytes name) {
    byte[] old = table.remove(name);
    forgetExpiry(old);
    return old != null;
  }

  private void forgetExpiry(byte @Nullable [] element) {
    if (expiries != null && element != null && Layout.fieldExpiry(element) != Value.NEVER) {
      expiries.remove((double) Layout.fieldExpiry(element), element);
      if (expiries.size() == 0) {
        expiries = null;
      }
    }
  }

  @Override
  public long nextExpiry() {
    return expiries == null ? Value.NEVER : Layout.fieldExpiry(expiries.first());
  }

  @Override
  public Bytes nextToExpire() {
    return Layout.FIELD.key(requireNonNull(expiries).first());
  }

  @Override
  public long memoryUsage() {
    return table.memoryUsage() + (expiries == null ? 0 : expiries.memoryUsage());
  }

  @Override
  public FieldTable copy() {
    return new FieldTable(this);
  }
}
