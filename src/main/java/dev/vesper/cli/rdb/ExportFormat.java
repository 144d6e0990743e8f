package dev.vesper.cli.rdb;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.RdbRecord;
import java.io.Closeable;
import java.io.IOException;
import java.util.List;

/** Writes what is exported. Closing it flushes, and leaves the stream open. */
interface ExportFormat extends Closeable {
  void key(RdbRecord.Entry entry) throws IOException;

  void library(Bytes code) throws IOException;

  /** A command that makes something beside the keys, such as an index. */
  void definition(List<Bytes> words) throws IOException;
}
