package dev.vesper.persistence.load;

import dev.vesper.rdb.RdbRecord;
import dev.vesper.type.Bytes;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.eventbus.MessageCodec;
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

  /** Passes deliveries by reference. Files are read where their data is kept, never elsewhere. */
  final class Codec implements MessageCodec<Delivery, Delivery> {
    @Override
    public Delivery transform(Delivery delivery) {
      return delivery;
    }

    @Override
    public void encodeToWire(Buffer buffer, Delivery delivery) {
      throw new UnsupportedOperationException("deliveries are local");
    }

    @Override
    public Delivery decodeFromWire(int position, Buffer buffer) {
      throw new UnsupportedOperationException("deliveries are local");
    }

    @Override
    public String name() {
      return "vesper.load";
    }

    @Override
    public byte systemCodecID() {
      return -1;
    }
  }
}
