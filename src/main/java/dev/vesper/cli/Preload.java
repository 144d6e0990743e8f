package dev.vesper.cli;

import dev.vesper.command.Loop;
import dev.vesper.config.Config;
import dev.vesper.config.Settings;
import dev.vesper.memory.Budget;
import dev.vesper.storage.Core;
import dev.vesper.storage.Extensions;
import io.netty.channel.ChannelInitializer;
import java.security.SecureRandom;
import java.time.InstantSource;
import java.util.concurrent.CompletableFuture;

/**
 * Uses a second core while the first starts Vert.x. Most of a start is the loading and linking of
 * code, so an engine is built here and thrown away, and the real one then takes no time.
 */
final class Preload {
  private static final class NoLoop implements Loop {
    @Override
    public void submit(Runnable task) {}

    @Override
    public void later(Runnable task) {}

    @Override
    public void after(long millis, Runnable task) {}
  }

  private final CompletableFuture<Settings> settings = new CompletableFuture<>();

  private Preload() {}

  /** The JDK's own slow first steps, which need neither the log nor our system properties. */
  @SuppressWarnings("ReturnValueIgnored") // The JDK keeps what it has worked out.
  static void startOnJdk() {
    inBackground(
        () -> {
          Preload.class.getResource("/dev/vesper/version.properties"); // reads the jar's index
          new SecureRandom().nextLong(); // for the name of Netty's unpacked library
          ChannelInitializer.class.getAnnotations(); // generates proxies, as the first port would
        });
  }

  static Preload start() {
    Preload preload = new Preload();
    inBackground(preload::run);
    return preload;
  }

  private static void inBackground(Runnable work) {
    Thread thread = new Thread(work, "vesper-preload");
    thread.setDaemon(true);
    thread.start();
  }

  /** Waits for the table of settings. */
  Settings settings() {
    return settings.join();
  }

  private void run() {
    try {
      Extensions extensions = Extensions.builtIn();
      settings.complete(extensions.settings());
      Config defaults = Config.defaults(settings());
      Budget own = new Budget(Budget.JVM.heap());
      Core.create(defaults, extensions, InstantSource.system(), new NoLoop(), own, 0);
    } catch (RuntimeException | Error e) { // The real start meets the same, and reports it.
      settings.completeExceptionally(e);
    }
  }
}
