package dev.vesper.persistence.aof;

import java.io.IOException;
import java.nio.file.Files;

/** How far the log has been written: so many bytes into the increment with this number. */
public record LogEnd(long sequence, long length) {
  /** Hears on the log's thread, before the write counts as done. */
  @FunctionalInterface
  public interface Listener {
    void reached(LogEnd end);
  }

  /** Blocks. Whether the files go at least so far. */
  public boolean isIn(Layout layout) throws IOException {
    Manifest manifest = Manifest.read(layout.manifest());
    for (Manifest.Part part : manifest.parts()) {
      if (part.isIncrement() && part.sequence() == sequence) {
        return Files.size(layout.path(part)) >= length;
      }
    }
    return manifest.lastSequence(Manifest.INCREMENT) > sequence;
  }
}
