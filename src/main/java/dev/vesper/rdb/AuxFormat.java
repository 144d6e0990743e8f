package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.MalformedValueException;
import java.util.List;

/**
 * The form of what a module keeps in a file beside its keys. In memory that is the commands that
 * make it. In a file it is items, each a {@link Long}, {@link Float}, {@link Double} or {@link
 * Bytes}. Any thread may use it.
 */
public interface AuxFormat {
  /** Its nine characters. */
  String name();

  int version();

  /** Throws for what is broken or not supported, which is then skipped with a warning. */
  List<List<Bytes>> decode(List<Object> items) throws MalformedValueException;

  List<Object> encode(List<List<Bytes>> commands);
}
