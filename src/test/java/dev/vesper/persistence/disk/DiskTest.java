package dev.vesper.persistence.disk;

import static org.assertj.core.api.Assertions.assertThatCode;
import static org.assertj.core.api.Assertions.assertThatIOException;

import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.condition.EnabledOnOs;
import org.junit.jupiter.api.condition.OS;
import org.junit.jupiter.api.io.TempDir;

@EnabledOnOs(OS.LINUX)
class DiskTest {
  /** The proc file system answers EINVAL, as some network file systems do. */
  @Test
  void directoryThatCannotBeSyncedIsNoFailure() throws IOException {
    try (FileChannel proc = FileChannel.open(Path.of("/proc"))) {
      assertThatIOException().isThrownBy(() -> proc.force(true));
    }
    assertThatCode(() -> new Disk().syncDirectory(Path.of("/proc"))).doesNotThrowAnyException();
  }

  @Test
  void otherFailuresOfADirectorySyncCount(@TempDir Path dir) throws IOException {
    FileChannel closed = FileChannel.open(dir);
    closed.close();
    assertThatIOException().isThrownBy(() -> Disk.syncIfSupported(closed));
    assertThatIOException().isThrownBy(() -> new Disk().syncDirectory(dir.resolve("missing")));
  }
}
