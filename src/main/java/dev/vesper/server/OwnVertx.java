package dev.vesper.server;

import io.vertx.core.VertxOptions;
import io.vertx.core.file.FileSystemOptions;

/** The options of a Vertx that exists for one server. */
public final class OwnVertx {
  private OwnVertx() {}

  public static VertxOptions tune(VertxOptions options, int ioThreads) {
    return options
        .setEventLoopPoolSize(ioThreads == 1 ? 1 : ioThreads + 1)
        // The cache is a directory, and a shutdown hook to remove it.
        .setFileSystemOptions(
            new FileSystemOptions()
                .setFileCachingEnabled(false)
                .setClassPathResolvingEnabled(false))
        // A command or a save takes as long as it takes.
        .setMaxEventLoopExecuteTime(Long.MAX_VALUE)
        .setMaxWorkerExecuteTime(Long.MAX_VALUE);
  }
}
