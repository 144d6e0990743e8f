package dev.vesper.persistence.aof;

import dev.vesper.config.Config;
import dev.vesper.config.settings.PersistenceSettings;
import java.nio.file.Path;

/**
 * The names of the log's files.
 *
 * @param directory where the manifest and the files that it lists are
 * @param prefix what their names begin with
 */
public record Layout(Path directory, String prefix) {
  public static Layout of(Config config) {
    Path directory =
        config.get(PersistenceSettings.DIR).resolve(config.get(PersistenceSettings.APPENDDIRNAME));
    return new Layout(directory, config.get(PersistenceSettings.APPENDFILENAME));
  }

  public Path manifest() {
    return directory.resolve(prefix + ".manifest");
  }

  /** The one file that Redis wrote before version 7. */
  public Path singleFile() {
    return directory.resolveSibling(prefix);
  }

  /** What to lock. Servers with other prefixes may share the directory. */
  public Path lock() {
    return directory.resolveSibling(directory.getFileName() + "-" + prefix);
  }

  /** Where a new base is written, before it has its number. */
  Path rewritten() {
    return directory.resolve(prefix + ".rewrite");
  }

  Manifest.Part base(long sequence) {
    return new Manifest.Part(prefix + "." + sequence + ".base.rdb", sequence, Manifest.BASE);
  }

  Manifest.Part increment(long sequence) {
    return new Manifest.Part(prefix + "." + sequence + ".incr.aof", sequence, Manifest.INCREMENT);
  }

  public Path path(Manifest.Part part) {
    return directory.resolve(part.name());
  }
}
