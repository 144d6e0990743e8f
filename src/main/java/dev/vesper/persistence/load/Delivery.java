package dev.vesper.persistence.load;

import dev.vesper.bytes.Bytes;
import dev.vesper.rdb.RdbRecord;
import java.nio.file.Path;
import java.util.List;

/** What the loader verticle sends to storage. The last is {@link Done} or {@link Failed}. */
sealed interface Delivery {
  /** How many bytes of all the files have been read, and how many there are. */
  record Progress(long done, long total) {}

  /** Part of an RDB file, which ends at the offset. Where commands follow, expired keys stay. */
  record Records(
      Path file, long offset, List<RdbRecord> records, boolean keepsExpired, Progress progress)
      implements Delivery {}

  /** Part of a log, in whole transactions, with the offset of each command. */
  record Commands(Path file, List<Bytes[]> commands, List<Long> offsets, Progress progress)
      implements Delivery {}

  record Done(Source source) implements Delivery {}

  record Failed(String message) implements Delivery {}
}
