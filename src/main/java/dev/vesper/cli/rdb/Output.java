package dev.vesper.cli.rdb;

import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.UUID;

/**
 * Where a conversion goes. A file appears whole or not at all; a pipe or a device is just written.
 */
final class Output {
  interface Content {
    void writeTo(OutputStream out) throws IOException;
  }

  private Output() {}

  static void write(String name, String source, Console console, Content content)
      throws IOException {
    Path target = Path.of(name).toAbsolutePath();
    if (name.equals(Dump.STANDARD_STREAM)) {
      content.writeTo(console.out());
    } else if (Files.notExists(target)) {
      replace(target, Path.of(source), content);
    } else if (!Files.isRegularFile(target)) {
      try (OutputStream out = new FileOutputStream(name)) {
        content.writeTo(out);
      }
    } else if (!source.equals(Dump.STANDARD_STREAM) && Files.isSameFile(Path.of(source), target)) {
      throw new IOException(
          "OUT is the same file as FILE; choose another name, so that the original stays");
    } else {
      replace(target.toRealPath(), target, content);
    }
  }

  /** The new file is no more open to other users than its model. */
  private static void replace(Path target, Path model, Content content) throws IOException {
    if (!Files.isDirectory(target.resolveSibling("."))) {
      throw new NoSuchFileException(String.valueOf(target.getParent()));
    }
    Path temporary = target.resolveSibling("temp-" + UUID.randomUUID() + ".rdb");
    temporary.toFile().deleteOnExit(); // for Ctrl-C
    try (AtomicFile out = new AtomicFile(new Disk(), target, temporary)) {
      out.takePermissionsOf(model);
      content.writeTo(out);
      out.commit();
    }
  }
}
