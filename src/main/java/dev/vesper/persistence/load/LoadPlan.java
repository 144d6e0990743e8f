package dev.vesper.persistence.load;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.persistence.aof.Layout;
import dev.vesper.persistence.aof.Manifest;
import dev.vesper.persistence.disk.DataLocks;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.snapshot.DumpFile;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The files to load, in order. */
public record LoadPlan(Source source, List<Path> files) {
  private static final Logger LOG = LoggerFactory.getLogger(LoadPlan.class);

  /**
   * Looks at the disk, and locks what the server will use. The log comes first if it is asked for,
   * since it is the newer; without one the snapshot does, so that turning the log on loses nothing.
   */
  public static LoadPlan choose(Config config, boolean useLog, DataLocks locks) {
    Path dump = DumpFile.path(config);
    Layout layout = Layout.of(config);
    // Where it cannot be told whether a file is there, loading it gives the reason.
    boolean hasDump = !Files.notExists(dump);
    if (hasDump || !config.get(PersistenceSettings.SAVE).isEmpty()) {
      lock(locks, dump);
    }
    if (useLog) {
      lock(locks, layout.lock());
      if (!Files.notExists(layout.manifest())) {
        return new LoadPlan(Source.MANIFEST, listed(layout));
      }
      if (Files.exists(layout.singleFile())) {
        return new LoadPlan(Source.SINGLE_LOG, List.of(layout.singleFile()));
      }
    }
    String initial = config.get(PersistenceSettings.INITIAL_RDB);
    return hasDump || !initial.isEmpty()
        ? new LoadPlan(Source.SNAPSHOT, List.of(hasDump ? dump : Path.of(initial)))
        : new LoadPlan(Source.NOTHING, List.of());
  }

  private static List<Path> listed(Layout layout) {
    try {
      return Manifest.read(layout.manifest()).parts().stream().map(layout::path).toList();
    } catch (IOException e) {
      throw StartupException.ofFile("Cannot load " + layout.manifest(), e);
    }
  }

  private static void lock(DataLocks locks, Path data) {
    try {
      locks.acquire(data);
    } catch (DataLocks.InUseException e) {
      throw new StartupException(e.getMessage() + ". Stop that one, or choose another --dir.", e);
    } catch (IOException e) {
      // A directory that cannot be written can still be served from, and a save tries again.
      LOG.warn(
          "Cannot lock {}: {}. Saving will fail until that is mended.", data, Disk.describe(e));
    }
  }
}
