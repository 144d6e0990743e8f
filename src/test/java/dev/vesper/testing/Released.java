package dev.vesper.testing;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.stream.Stream;

/** The files that released versions have written. Their README says how. */
public final class Released {
  public static final Path ROOT = Path.of("src/test/resources/released");

  private Released() {}

  /** Copies what is in a folder, so that a server may change it. */
  public static void copy(String folder, Path to) throws IOException {
    Path from = ROOT.resolve(folder);
    try (Stream<Path> files = Files.walk(from)) {
      for (Path file : files.skip(1).toList()) {
        Files.copy(file, to.resolve(from.relativize(file).toString()));
      }
    }
  }
}
