package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.settings.TlsSettings;
import io.netty.buffer.ByteBufAllocator;
import io.netty.handler.ssl.SslContext;
import io.netty.handler.ssl.SslProvider;
import io.vertx.core.net.JdkSSLEngineOptions;
import io.vertx.core.spi.tls.DefaultSslContextFactory;
import io.vertx.core.spi.tls.SslContextFactory;
import java.io.UncheckedIOException;
import java.util.List;
import java.util.function.Supplier;
import javax.net.ssl.SSLEngine;
import javax.net.ssl.SSLException;
import javax.net.ssl.SSLSessionContext;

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
        if (!config.get(TlsSettings.SESSION_CACHING)) {
          return new Forgetful(this::limited);
        }
        SslContext context = super.create();
        context.sessionContext().setSessionCacheSize(config.get(TlsSettings.SESSION_CACHE_SIZE));
        // 0 means no limit to the JVM.
        context
            .sessionContext()
            .setSessionTimeout(Math.max(1, config.get(TlsSettings.SESSION_CACHE_TIMEOUT)));
        return context;
      }

      /**
       * Older JVMs have one key for the tickets of all contexts, so a ticket is short-lived too.
       */
      private SslContext limited() {
        try {
          SslContext context = super.create();
          context.sessionContext().setSessionTimeout(1);
          return context;
        } catch (SSLException e) {
          throw new UncheckedIOException(e);
        }
      }
    };
  }

  /** The JVM's cache cannot be switched off, so each connection gets a context of its own. */
  private static final class Forgetful extends SslContext {
    private final Supplier<SslContext> fresh;
    private final SslContext sample;

    Forgetful(Supplier<SslContext> fresh) {
      this.fresh = fresh;
      this.sample = fresh.get();
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator) {
      return fresh.get().newEngine(allocator);
    }

    @Override
    public SSLEngine newEngine(ByteBufAllocator allocator, String host, int port) {
      return fresh.get().newEngine(allocator, host, port);
    }

    @Override
    public boolean isClient() {
      return sample.isClient();
    }

    @Override
    public List<String> cipherSuites() {
      return sample.cipherSuites();
    }

    @Override
    @SuppressWarnings("deprecation") // Abstract in Netty.
    public io.netty.handler.ssl.ApplicationProtocolNegotiator applicationProtocolNegotiator() {
      return sample.applicationProtocolNegotiator();
    }

    @Override
    public SSLSessionContext sessionContext() {
      return sample.sessionContext();
    }
  }
}
