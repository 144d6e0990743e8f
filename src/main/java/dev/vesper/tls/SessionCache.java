package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.settings.TlsSettings;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.spi.tls.DefaultSslContextFactory;
import io.vertx.core.spi.tls.SslContextFactory;
import javax.net.ssl.SSLException;

/** The JVM's TLS with the {@code tls-session-*} settings, for which Vert.x has no options. */
public final class SessionCache extends JdkSSLEngineOptions {
  private final Config config;

  public SessionCache(Config config) {
    this.config = config;
  }

  @Override
  public SessionCache copy() {
    return new SessionCache(config);
  }

  @Override
  public SslContextFactory sslContextFactory() {
    return new DefaultSslContextFactory(SslProvider.JDK, false) {
      @Override
      public SslContext create() throws SSLException {
        SslContext context = super.create();
        // The JVM's cache cannot be switched off, and 0 means no limit to it.
        boolean on = config.get(TlsSettings.SESSION_CACHING);
        context
            .sessionContext()
            .setSessionCacheSize(on ? config.get(TlsSettings.SESSION_CACHE_SIZE) : 1);
        context
            .sessionContext()
            .setSessionTimeout(on ? Math.max(1, config.get(TlsSettings.SESSION_CACHE_TIMEOUT)) : 1);
        return context;
      }
    };
  }
}
