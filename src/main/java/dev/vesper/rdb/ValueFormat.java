package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.MalformedValueException;
import dev.vesper.type.Value;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The forms of one type in RDB files and DUMP payloads, each known by the code that precedes it. A
 * type that Redis has as a module extends {@link ModuleFormat}. Any thread may use it.
 */
public interface ValueFormat<V extends Value> {
  /**
   * What of a value the versions below its {@link #exactVersion} leave out.
   *
   * @param option the word for {@code rdb convert --drop}
   * @param subject such as "the field TTLs of the hash", which the key follows
   * @param refused the same, in the error of a file that cannot be written
   */
  record Loss(String option, String subject, String refused) {
    public Loss(String option, String subject) {
      this(option, subject, subject);
    }
  }

  /** The codes that it reads. */
  Set<Integer> codes();

  /** Whether one of those codes stands for this type in a file of the version. */
  default boolean reads(int code, int version) {
    return true;
  }

  /**
   * The value, which the caller owns and which may be void, in the encoding that the limits ask
   * for. If reading fails, this method releases what it has made.
   */
  V read(int code, RdbInput in, int version, EncodingLimits limits)
      throws IOException, MalformedValueException;

  /** The form to write the value in, for a version no older than its {@link #minimumVersion}. */
  int code(V value, int version);

  void write(int code, V value, RdbOutput out) throws IOException;

  /** The oldest version that can hold the value. */
  default int minimumVersion(V value) {
    return RdbWriter.OLDEST_VERSION;
  }

  /** The oldest version from which a reader gets the value just as it is. */
  default int exactVersion(V value) {
    return minimumVersion(value);
  }

  /**
   * What the version has no place for and is no reason for a newer one, or null. In a file it goes
   * before the key, as an auxiliary field that other servers pass over.
   */
  default @Nullable Bytes remainder(V value, int version) {
    return null;
  }

  /** Gives a value that has just been read its {@link #remainder}, unless that does not fit it. */
  default void addRemainder(V value, Bytes remainder) {}

  /** Null if an older version has no place for the value at all. */
  default @Nullable Loss loss() {
    return null;
  }

  /** All that it can lose, for a type with more than one {@link #loss()}. */
  default List<Loss> losses() {
    return Stream.ofNullable(loss()).toList();
  }

  /** Those that a version below its {@link #exactVersion} costs this value, the gravest first. */
  default List<Loss> losses(V value, int version) {
    return losses();
  }

  /** A new value without those, for a version that cannot hold this one. It may be void. */
  default V downgraded(V value, int version) {
    throw new UnsupportedOperationException("a " + value.type() + " has no older form");
  }
}
