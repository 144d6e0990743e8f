package dev.vesper.embedded;

import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.persistence.disk.Disk;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileAttribute;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.Comparator;
import java.util.List;
import java.util.UUID;
import java.util.stream.Stream;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The disk of a server that was given no directory. It must neither load nor replace a dump.rdb
 * that happens to be in the working directory. Yet SAVE and replication need files, so it has a
 * temporary directory, which exists only from its first use until the server closes.
 */
public final class ScratchDisk extends Disk {
  private static final Logger LOG = LoggerFactory.getLogger(ScratchDisk.class);

  /** These are relative to {@code dir}, which the user takes to be the working directory. */
  private static final List<Setting<String>> PATHS =
      Stream.concat(
              Stream.of(AccessSettings.ACLFILE, NetworkSettings.UNIXSOCKET),
              TlsSettings.PATHS.stream())
          .toList();

  private final Path directory =
      Path.of(System.getProperty("java.io.tmpdir"), "vesper-" + UUID.randomUUID()).toAbsolutePath();
  private boolean made;

  /** Points the settings at the temporary directory, unless they ask for data files. */
  public Disk diskFor(Config config) {
    if (keepsData(config)
        || Stream.of(
                PersistenceSettings.DIR,
                PersistenceSettings.DBFILENAME,
                ClusterSettings.CONFIG_FILE)
            .anyMatch(setting -> !config.given(setting).isEmpty())) {
      return new Disk();
    }
    Path working = config.get(PersistenceSettings.DIR);
    PATHS.stream()
        .filter(setting -> !config.get(setting).isEmpty())
        .forEach(
            setting -> config.assign(setting, working.resolve(config.get(setting)).toString()));
    config.derive(PersistenceSettings.DIR, directory);
    return this;
  }

  public static boolean keepsData(Config config) {
    return config.get(PersistenceSettings.APPENDONLY)
        || !config.get(PersistenceSettings.SAVE).isEmpty();
  }

  @Override
  public synchronized void prepare() throws IOException {
    if (!made) {
      Files.createDirectory(directory, ownerOnly());
      made = true;
    }
  }

  private static FileAttribute<?>[] ownerOnly() {
    return FileSystems.getDefault().supportedFileAttributeViews().contains("posix")
        ? new FileAttribute<?>[] {
          PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rwx------"))
        }
        : new FileAttribute<?>[0];
  }

  /** Removes the directory, if it was made. It is never made afterwards. */
  public synchronized void remove() {
    if (made) {
      try (Stream<Path> files = Files.walk(directory)) {
        for (Path file : files.sorted(Comparator.reverseOrder()).toList()) {
          Files.deleteIfExists(file);
        }
      } catch (IOException | UncheckedIOException e) {
        LOG.warn("Could not remove {}: {}.", directory, describe(e));
      }
    }
    made = true;
  }
}
