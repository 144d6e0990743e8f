package dev.vesper.storage;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.admin.acl.AccessControl;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Loop;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Tip;
import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.source.ConfigRewrite;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.persistence.disk.DiskThread;
import io.vertx.core.Future;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.atomic.AtomicReference;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands that read and write the operator's files: the ACL file and the config file. */
public final class SettingFiles {
  private static final Logger LOG = LoggerFactory.getLogger(SettingFiles.class);
  private static final int LARGEST_FILE = 64 << 20;

  private final Config config;
  private final AccessControl access;
  private final Disk disk;
  private final DiskThread thread;
  private final @Nullable Path aclFile;

  public SettingFiles(
      Config config, Loop loop, CommandTable commands, AccessControl access, Disk disk) {
    this.config = config;
    this.access = access;
    this.disk = disk;
    this.thread = new DiskThread("settings", loop);
    String name = config.get(AccessSettings.ACLFILE);
    this.aclFile = name.isEmpty() ? null : config.get(PersistenceSettings.DIR).resolve(name);
    CommandTable.Family family = commands.family("server");
    family
        .add("acl|load", 2, ADMIN, NOSCRIPT, LOADING, STALE)
        .routed(RequestPolicy.SHARED, ResponsePolicy.FIRST)
        .tips()
        .runs(call -> await(call, load(aclFile()), ""), "Replaces all users with the ACL file's.");
    family
        .add("acl|save", 2, ADMIN, NOSCRIPT, LOADING, STALE)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::saveUsers, "Writes all users to the ACL file.");
    family
        .add("config|rewrite", 2, ADMIN, NOSCRIPT, LOADING, STALE)
        .tips(Tip.TO_ALL_NODES, Tip.ALL_SUCCEEDED)
        .runs(this::rewrite, "Writes the present settings to the config file.");
  }

  /** Sets up the users. Fails with a {@link StartupException}. */
  Future<Void> start() {
    access.start();
    return aclFile == null
        ? Future.succeededFuture()
        : load(aclFile)
            .recover(
                cause -> Future.failedFuture(new StartupException(Disk.describe(cause), cause)));
  }

  void close() {
    thread.stop();
  }

  private Future<Void> load(Path file) {
    AtomicReference<Bytes> content = new AtomicReference<>(Bytes.EMPTY);
    return thread
        .run(() -> content.set(Bytes.wrap(read(file))))
        .transform(
            read -> {
              if (read.failed()) {
                return Future.failedFuture(
                    "Error loading ACLs, opening file '"
                        + file
                        + "': "
                        + Disk.describe(read.cause()));
              }
              String faults = access.load(file.toString(), Objects.requireNonNull(content.get()));
              return faults == null
                  ? Future.succeededFuture()
                  : Future.failedFuture(
                      faults
                          + " WARNING: ACL errors detected, no change to the previously active ACL rules was performed");
            });
  }

  private void saveUsers(Call call) {
    Path file = aclFile();
    String text = access.describe().stream().map(line -> line + "\n").collect(Collectors.joining());
    await(
        call,
        thread.run(() -> replace(file, Bytes.of(text))),
        "There was an error trying to save the ACLs: ");
  }

  private void rewrite(Call call) {
    Path file =
        config.file().orElseThrow(() -> error("The server is running without a config file"));
    ConfigRewrite rewrite =
        new ConfigRewrite(config, aclFile == null ? access.describe() : List.of());
    await(
        call,
        thread.run(
            () ->
                replace(
                    file,
                    Bytes.wrap(
                        rewrite.apply(file, Files.exists(file) ? read(file) : new byte[0])))),
        "Rewriting config file: ");
  }

  private Path aclFile() {
    if (aclFile == null) {
      throw error(
          "This Redis instance is not configured to use an ACL file. You may want to specify users"
              + " via the ACL SETUSER command and then issue a CONFIG REWRITE (assuming you have a Redis"
              + " configuration file set) in order to store users in the Redis configuration.");
    }
    return aclFile;
  }

  private static void await(Call call, Future<Void> work, String failure) {
    call.suspend()
        .resumeAfter(
            work,
            rest -> {
              if (work.failed()) {
                LOG.warn("{} failed: {}", call.command().name(), Disk.describe(work.cause()));
                throw error(failure + Disk.describe(work.cause()));
              }
              rest.reply().ok();
            });
  }

  private static byte[] read(Path file) throws IOException {
    if (Files.size(file) > LARGEST_FILE || !Files.isRegularFile(file)) {
      throw new IOException("not a file of at most 64 MB");
    }
    return Files.readAllBytes(file);
  }

  /** All at once. These files hold secrets, so the new one is never more open than the old. */
  private void replace(Path file, Bytes content) throws IOException {
    Path target = Files.exists(file) ? file.toRealPath() : file;
    Path temporary =
        Files.createTempFile(Objects.requireNonNull(target.getParent()), "temp-", ".tmp");
    try (AtomicFile out = new AtomicFile(disk, target, temporary)) {
      out.takePermissionsOf(target);
      out.write(content.toArray());
      out.commit();
    }
  }
}
