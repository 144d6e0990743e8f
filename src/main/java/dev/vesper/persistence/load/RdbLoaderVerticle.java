package dev.vesper.persistence.load;

import static java.nio.file.StandardOpenOption.READ;
import static java.nio.file.StandardOpenOption.WRITE;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.rdb.ValueFormats;
import io.vertx.core.Future;
import io.vertx.core.VerticleBase;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Path;
import java.util.function.Consumer;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * The worker verticle that parses data files. It sends one {@link Delivery} for each credit that it
 * gets, so it is never more than a few batches ahead of storage.
 */
final class RdbLoaderVerticle extends VerticleBase {
  private static final Logger LOG = LoggerFactory.getLogger(RdbLoaderVerticle.class);

  private final Config config;
  private final ValueFormats formats;
  private final Disk disk;
  private final LoadMemory memory;
  private final Supplier<LoadPlan> planner;
  private final String creditAddress;
  private final Consumer<Delivery> storage;

  private @Nullable LoadPlan plan;
  private @Nullable DataFile open;
  private int index;
  private long total;
  private long before;
  private boolean finished;

  RdbLoaderVerticle(
      Config config,
      ValueFormats formats,
      Disk disk,
      LoadMemory memory,
      Supplier<LoadPlan> planner,
      String creditAddress,
      Consumer<Delivery> storage) {
    this.config = config;
    this.formats = formats;
    this.disk = disk;
    this.memory = memory;
    this.planner = planner;
    this.creditAddress = creditAddress;
    this.storage = storage;
  }

  @Override
  public Future<?> start() {
    return vertx.eventBus().localConsumer(creditAddress, credit -> deliver()).completion();
  }

  @Override
  public Future<?> stop() throws IOException {
    finished = true;
    if (open != null) {
      open.close();
    }
    return Future.succeededFuture();
  }

  private void deliver() {
    if (finished) {
      return;
    }
    Delivery delivery;
    try {
      delivery = next();
    } catch (StartupException e) {
      delivery = new Delivery.Failed(String.valueOf(e.getMessage()));
    } catch (IOException | RuntimeException | OutOfMemoryError e) {
      Object file = plan == null ? "the data" : plan.files().get(index);
      delivery = new Delivery.Failed(Loader.cannotLoad(file, e));
    }
    finished = delivery instanceof Delivery.Done || delivery instanceof Delivery.Failed;
    memory.deliver();
    storage.accept(delivery);
  }

  private Delivery next() throws IOException {
    if (plan == null) {
      plan = planner.get();
      total = plan.files().stream().mapToLong(file -> file.toFile().length()).sum();
    }
    for (; index < plan.files().size(); index++) {
      Path path = plan.files().get(index);
      if (open == null) {
        open = new DataFile(path, plan.source(), config, formats, memory);
      }
      Delivery delivery = open.next(before, total);
      if (delivery != null) {
        return delivery;
      }
      open.close();
      before += open.size();
      if (open.intactLength() < open.size()) {
        cutTail(path, open.intactLength());
      }
      open = null;
    }
    return new Delivery.Done(plan.source());
  }

  /** The tail is kept in a file of its own, because a damaged length looks just like a torn end. */
  private void cutTail(Path path, long length) throws IOException {
    String problem = "the command or transaction at offset " + length + " is cut short";
    if (before < total) {
      throw new IOException(problem + ", and later files depend on it");
    }
    if (!config.get(PersistenceSettings.AOF_LOAD_TRUNCATED)) {
      throw new IOException(problem + ", and aof-load-truncated is no");
    }
    Path kept = path.resolveSibling(path.getFileName() + ".cut-at-" + length);
    try (FileChannel file = FileChannel.open(path, READ, WRITE)) {
      try (AtomicFile tail = new AtomicFile(disk, kept)) {
        Channels.newInputStream(file.position(length)).transferTo(tail);
        tail.commit();
      } catch (IOException e) {
        // A full disk is the likeliest cause of a torn end, and must not also stop the start.
        LOG.warn("Could not keep the end of {}: {}.", path, Disk.describe(e));
      }
      LOG.warn(
          "In {} {}. The last {} bytes are truncated, and moved to {}.",
          path,
          problem,
          file.size() - length,
          kept.getFileName());
      file.truncate(length);
      disk.sync(file);
    }
  }
}
