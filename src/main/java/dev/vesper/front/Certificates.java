package dev.vesper.front;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.TlsSettings;
import dev.vesper.tls.SessionCache;
import dev.vesper.tls.TlsOptions;
import io.vertx.core.net.NetServerOptions;
import io.vertx.core.net.ServerSSLOptions;
import java.util.List;
import java.util.Objects;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** The TLS options of a server's fronts, which CONFIG SET loads again. */
public final class Certificates {
  private final Config config;

  private final List<Consumer<ServerSSLOptions>> listeners = new CopyOnWriteArrayList<>();
  private volatile @Nullable ServerSSLOptions options;

  /** Blocks. Throws {@link StartupException} for files or settings that cannot be used. */
  public Certificates(Config config) {
    this.config = config;

    try {
      load();
    } catch (ConfigException e) {
      throw new StartupException("Cannot set up TLS: " + e.getMessage(), e);
    }
    TlsSettings.onChange(config, this::load);
  }

  /** CONFIG SET must know at once whether to refuse, so it reads these small files itself. */
  private void load() {
    if (config.get(TlsSettings.REPLICATION)) {
      TlsOptions.forClient(config);
    }
    if (config.get(TlsSettings.PORT) != 0) {
      ServerSSLOptions loaded = TlsOptions.forServer(config);
      options = loaded;
      listeners.forEach(listener -> listener.accept(loaded));
    }
  }

  NetServerOptions secure(NetServerOptions plain) {
    ServerSSLOptions tls = Objects.requireNonNull(options);
    tls.getEnabledCipherSuites().forEach(plain::addEnabledCipherSuite);
    return plain
        .setSsl(true)
        .setSslEngineOptions(new SessionCache(config))
        .setKeyCertOptions(tls.getKeyCertOptions())
        .setTrustOptions(tls.getTrustOptions())
        .setClientAuth(tls.getClientAuth())
        .setEnabledSecureTransportProtocols(tls.getEnabledSecureTransportProtocols());
  }

  void onReload(Consumer<ServerSSLOptions> listener) {
    listeners.add(listener);
  }
}
