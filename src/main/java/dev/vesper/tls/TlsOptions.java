package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Directive;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import dev.vesper.config.settings.TlsSettings;
import io.vertx.core.eventbus.EventBusOptions;
import io.vertx.core.http.ClientAuth;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.SSLOptions;
import io.vertx.core.net.ServerSSLOptions;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import javax.net.ssl.SSLSocketFactory;

/**
 * Makes Vert.x's TLS options of the settings. Each call reads the files, so it blocks, and throws
 * {@link ConfigException} for what cannot be used.
 */
public final class TlsOptions {
  private TlsOptions() {}

  /** For the link to a master. Empty unless {@code tls-replication} is on. */
  public static Optional<ClientSSLOptions> forReplication(Config config) {
    return config.get(TlsSettings.REPLICATION) ? Optional.of(forClient(config)) : Optional.empty();
  }

  /** As in Redis, the other side's certificate must be of a trusted authority, for any name. */
  public static ClientSSLOptions forClient(Config config) {
    PemFiles files = new PemFiles(config);
    ClientSSLOptions options = new ClientSSLOptions().setHostnameVerificationAlgorithm("");
    if (!config.get(TlsSettings.CLIENT_CERT_FILE).isEmpty()) {
      options.setKeyCertOptions(
          files
              .identity(
                  TlsSettings.CLIENT_CERT_FILE,
                  TlsSettings.CLIENT_KEY_FILE,
                  TlsSettings.CLIENT_KEY_FILE_PASS)
              .asManager());
    } else if (!config.get(TlsSettings.CERT_FILE).isEmpty()) {
      options.setKeyCertOptions(
          files
              .identity(TlsSettings.CERT_FILE, TlsSettings.KEY_FILE, TlsSettings.KEY_FILE_PASS)
              .asManager());
    }
    options.setTrustOptions(files.authorities());
    restrict(options, config);
    return options;
  }

  /** Both ends of the event bus show the server's certificate, and trust only its authorities. */
  public static void secure(EventBusOptions bus, Config config) {
    PemFiles files = new PemFiles(config);
    SSLOptions allowed = new SSLOptions();
    restrict(allowed, config);
    allowed.getEnabledCipherSuites().forEach(bus::addEnabledCipherSuite);
    bus.setSsl(true)
        .setTrustAll(false)
        .setClientAuth(ClientAuth.REQUIRED)
        .setKeyCertOptions(
            files
                .identity(TlsSettings.CERT_FILE, TlsSettings.KEY_FILE, TlsSettings.KEY_FILE_PASS)
                .asData())
        .setTrustOptions(files.authorities())
        .setEnabledSecureTransportProtocols(allowed.getEnabledSecureTransportProtocols());
  }

  public static ServerSSLOptions forServer(Config config) {
    PemFiles files = new PemFiles(config);
    KeyCertOptions identity =
        files
            .identity(TlsSettings.CERT_FILE, TlsSettings.KEY_FILE, TlsSettings.KEY_FILE_PASS)
            .asManager();

    if (!config.get(TlsSettings.DH_PARAMS_FILE).isEmpty()) {
      DhParameters.bits(config);
    }
    ServerSSLOptions options = new ServerSSLOptions();
    options.setKeyCertOptions(identity);
    String clients = config.get(TlsSettings.AUTH_CLIENTS);
    if (!clients.equals("no")) {
      options.setClientAuth(clients.equals("yes") ? ClientAuth.REQUIRED : ClientAuth.REQUEST);
      options.setTrustOptions(files.authorities());
    }
    restrict(options, config);
    return options;
  }

  private static void restrict(SSLOptions options, Config config) {
    Set<String> protocols = new LinkedHashSet<>();
    for (String word : Syntax.words(config.get(TlsSettings.PROTOCOLS))) {
      protocols.add(
          Stream.of("TLSv1.2", "TLSv1.3")
              .filter(word::equalsIgnoreCase)
              .findAny()
              .orElseThrow(
                  () ->
                      new ConfigException(
                          "tls-protocols takes TLSv1.2 and TLSv1.3, not "
                              + Directive.quote(word))));
    }
    options.setEnabledSecureTransportProtocols(
        protocols.isEmpty() ? Set.of("TLSv1.2", "TLSv1.3") : protocols);
    // Netty's own list has no suite that Diffie-Hellman parameters would serve.
    if (Stream.of(TlsSettings.CIPHERS, TlsSettings.CIPHERSUITES, TlsSettings.DH_PARAMS_FILE)
        .anyMatch(setting -> !config.get(setting).isEmpty())) {
      suites(config, TlsSettings.CIPHERSUITES, name -> !name.contains("_WITH_"))
          .forEach(options::addEnabledCipherSuite);
      suites(config, TlsSettings.CIPHERS, name -> name.contains("_WITH_"))
          .forEach(options::addEnabledCipherSuite);
    }
  }

  /** The JVM has one list for both versions, so one that is not set gives its defaults. */
  private static List<String> suites(
      Config config, Setting<String> setting, Predicate<String> ofVersion) {
    SSLSocketFactory jvm = (SSLSocketFactory) SSLSocketFactory.getDefault();
    List<String> known = Stream.of(jvm.getDefaultCipherSuites()).filter(ofVersion).toList();
    String list = config.get(setting);
    List<String> chosen = list.isBlank() ? known : CipherList.choose(list, known);
    if (chosen.isEmpty()) {
      throw new ConfigException(
          setting + ": " + Directive.quote(list) + " leaves no cipher suite of this JVM");
    }
    return chosen;
  }
}
