package dev.vesper.front;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.config.Config;
import dev.vesper.config.StartupException;
import dev.vesper.testing.Await;
import dev.vesper.testing.Openssl;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.SocketClient;
import dev.vesper.tls.SessionCache;
import dev.vesper.tls.TlsOptions;
import io.netty.handler.ssl.SslContext;
import io.vertx.core.net.ClientSSLOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.net.InetAddress;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
import javax.net.ssl.SSLSocketFactory;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class TlsTest extends ServerTest {
  private final int port = RealRedis.freePort();

  @BeforeEach
  void makeCertificates() throws IOException, InterruptedException {
    Openssl.selfSigned(dir, "a");
    Openssl.selfSigned(dir, "b");
  }

  private RunningServer startTls(String... more) {
    Stream<String> base =
        Stream.of(
            "tls-port",
            "" + port,
            "tls-cert-file",
            "a.crt",
            "tls-key-file",
            "a.key",
            "tls-ca-cert-file",
            "a.crt");
    return start(Stream.concat(base, Stream.of(more)).toArray(String[]::new));
  }

  /** Trusts one certificate, and shows another unless that is empty. */
  private SocketClient connect(String trusted, String shown) {
    return new SocketClient(sockets(trusted, shown), port);
  }

  private SSLSocketFactory sockets(String trusted, String shown) {
    Config config =
        RunningServer.config(
            dir,
            "tls-replication",
            "yes",
            "tls-ca-cert-file",
            trusted + ".crt",
            "tls-client-cert-file",
            shown.isEmpty() ? "" : shown + ".crt",
            "tls-client-key-file",
            shown + ".key");
    ClientSSLOptions options = TlsOptions.forReplication(config).orElseThrow();
    try {
      SSLContext context = SSLContext.getInstance("TLS");
      context.init(
          shown.isEmpty()
              ? null
              : options.getKeyCertOptions().getKeyManagerFactory(vertx).getKeyManagers(),
          options.getTrustOptions().getTrustManagerFactory(vertx).getTrustManagers(),
          null);
      return context.getSocketFactory();
    } catch (Exception e) {
      throw new AssertionError(e);
    }
  }

  private boolean isServed(String trusted, String shown) {
    try (SocketClient client = connect(trusted, shown)) {
      return client.call("PING").equals("+PONG");
    } catch (UncheckedIOException refused) {
      return false;
    }
  }

  @ParameterizedTest
  @CsvSource({
    "yes, a, true",
    "yes, b, false",
    "yes, '', false",
    "optional, '', true",
    "no, b, true"
  })
  void clientCertificatesAreCheckedAsSet(String mode, String shown, boolean served) {
    assertThat(startTls("tls-auth-clients", mode).port()).as("no plain port").isZero();
    assertThat(isServed("a", shown)).isEqualTo(served);
  }

  @Test
  void largeValuesPassBesideAPlainPort() {
    RunningServer server = startTls("port", "" + RealRedis.freePort(), "io-threads", "2");
    String value = "v".repeat(3 << 20);
    try (SocketClient client = connect("a", "a")) {
      client.ask(List.of("SET", "k", value));
      assertThat(client.ask("GET k").text()).isEqualTo(value);
      client.expect("QUIT", "+OK");
      assertThat(client.isClosedByServer()).isTrue();
    }
    server.connect().expect("STRLEN k", ":" + value.length());
  }

  @Test
  void configSetLoadsTheFilesAgain() throws IOException {
    startTls("tls-auth-clients", "no", "io-threads", "2");
    try (SocketClient client = connect("a", "")) {
      assertThat(client.call("CONFIG SET tls-cert-file b.crt")).contains("is not the key of");
      assertThat(isServed("a", "")).isTrue();
      Files.copy(dir.resolve("b.crt"), dir.resolve("a.crt"), StandardCopyOption.REPLACE_EXISTING);
      Files.copy(dir.resolve("b.key"), dir.resolve("a.key"), StandardCopyOption.REPLACE_EXISTING);
      client.given("CONFIG SET tls-cert-file a.crt");
      Await.until("the new certificate", () -> isServed("b", ""));
      client.given("CONFIG SET tls-auth-clients yes");
      Await.until("a certificate to be required", () -> !isServed("b", ""));
      assertThat(List.of(isServed("b", ""), isServed("b", ""), isServed("b", "b")))
          .containsExactly(false, false, true);
    }
  }

  @Test
  void passphraseDirectoryProtocolAndCipherApply() throws IOException, InterruptedException {
    Openssl.run(dir, "pkcs8 -topk8 -in a.key -out locked.key -passout pass:words");
    startTls(
        "tls-key-file",
        "locked.key",
        "tls-key-file-pass",
        "words",
        "tls-ca-cert-file",
        "",
        "tls-ca-cert-dir",
        ".",
        "tls-protocols",
        "TLSv1.2",
        "tls-ciphers",
        "ECDHE-ECDSA-AES128-GCM-SHA256");
    try (SocketClient client = connect("a", "b")) {
      client.expect("PING", "+PONG");
      assertThat(((SSLSocket) client.socket()).getSession().getCipherSuite())
          .isEqualTo("TLS_ECDHE_ECDSA_WITH_AES_128_GCM_SHA256");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "genrsa, pkcs8 -topk8 -v2 des3",
    "genrsa, pkcs8 -topk8 -v2 aes128 -v2prf hmacWithSHA1",
    "genrsa, pkcs8 -topk8 -v1 PBE-SHA1-3DES",
    "genrsa, pkey -traditional -des3",
    "genpkey -algorithm ed25519, pkcs8 -topk8 -scrypt",
    "genpkey -algorithm ed25519, pkcs8 -topk8 -v2 camellia192",
    "genpkey -algorithm ed25519, pkcs8 -topk8 -v2 aria256",
    "ecparam -genkey -name prime256v1, pkey -traditional -camellia128",
    "ecparam -genkey -name secp384r1, pkey -traditional -aes256",
    "ecparam -genkey -name prime256v1, pkey -traditional",
    "genpkey -algorithm ed25519, pkey -aes192",
    "genpkey -algorithm rsa-pss, pkey"
  })
  void keysAsOpensslWritesThemAreServedWithAStrangerInTheChain(String make, String wrap)
      throws IOException, InterruptedException {
    Openssl.run(dir, make + " -out plain.key");
    Openssl.run(dir, wrap + " -in plain.key -out c.key -passout pass:words");
    Openssl.run(dir, "req -x509 -key plain.key -subj /CN=c -out c.crt");
    Files.writeString(
        dir.resolve("chain.crt"),
        "\ufeff" + Files.readString(dir.resolve("c.crt")) + Files.readString(dir.resolve("b.crt")));
    startTls("tls-cert-file", "chain.crt", "tls-key-file", "c.key", "tls-key-file-pass", "words");
    assertThat(isServed("c", "a")).isTrue();
  }

  @Test
  void wrongPassphraseIsNamed() throws IOException, InterruptedException {
    Openssl.run(dir, "pkey -des3 -in a.key -out locked.key -passout pass:words");
    assertThatThrownBy(() -> startTls("tls-key-file", "locked.key", "tls-key-file-pass", "other"))
        .hasMessageContaining("tls-key-file-pass does not open the key");
  }

  @ParameterizedTest
  @CsvSource({"yes, TLSv1.2", "yes, TLSv1.3", "no, TLSv1.2", "no, TLSv1.3"})
  void sessionIsResumedOnlyWithCaching(String caching, String protocol)
      throws InterruptedException {
    startTls("tls-session-caching", caching, "tls-protocols", protocol);
    SSLSocketFactory sockets = sockets("a", "a");
    Set<Long> created = new HashSet<>();
    for (int i = 0; i < 3; i++) {
      try (SocketClient client = new SocketClient(sockets, port)) {
        client.expect("PING", "+PONG");
        created.add(((SSLSocket) client.socket()).getSession().getCreationTime());
      }
      Thread.sleep(2);
    }
    assertThat(created).hasSize(caching.equals("yes") ? 1 : 3);
  }

  @Test
  void diffieHellmanParametersAreReadAndEnableTheirSuites()
      throws IOException, InterruptedException {
    Openssl.run(dir, "genpkey -genparam -algorithm DH -pkeyopt group:ffdhe3072 -out dh.pem");
    SocketClient client =
        startTls("tls-dh-params-file", "dh.pem", "port", "" + RealRedis.freePort()).connect();
    // Whether DHE is among them is up to the JVM's own policy.
    Config config =
        RunningServer.config(
            dir,
            "tls-cert-file",
            "a.crt",
            "tls-key-file",
            "a.key",
            "tls-auth-clients",
            "no",
            "tls-dh-params-file",
            "dh.pem");
    assertThat(TlsOptions.forServer(config).getEnabledCipherSuites())
        .containsAll(
            Stream.of(sockets("a", "a").getDefaultCipherSuites())
                .filter(suite -> suite.contains("_WITH_"))
                .toList());
    assertThat(client.call("CONFIG SET tls-dh-params-file a.crt"))
        .contains("holds no Diffie-Hellman");
  }

  @ParameterizedTest
  @CsvSource({"yes, 7, 70", "no, 20480, 1"})
  void sessionSettingsReachTheJvm(String caching, int size, int seconds) throws IOException {
    Config config =
        RunningServer.config(
            dir,
            "tls-session-caching",
            caching,
            "tls-session-cache-size",
            "7",
            "tls-session-cache-timeout",
            "70");
    SslContext context =
        new SessionCache(config).copy().sslContextFactory().forClient(null, "").create();
    assertThat(context.sessionCacheSize()).isEqualTo(size);
    assertThat(context.sessionTimeout()).isEqualTo(seconds);
  }

  @Test
  void closeNotifyEndsTheConnectionAfterItsReplies() throws Exception {
    startTls("tls-protocols", "TLSv1.3");
    // A layer that does not own its socket leaves that open, as Python's asyncio does.
    try (Socket plain =
            new Socket(InetAddress.getLoopbackAddress(), port) {
              @Override
              public void shutdownOutput() {}
            };
        Socket tls = sockets("a", "a").createSocket(plain, "localhost", port, false)) {
      tls.setSoTimeout(20_000);
      tls.getOutputStream().write("PING\r\n".getBytes(UTF_8));
      tls.shutdownOutput();
      assertThat(tls.getInputStream().readAllBytes()).asString(UTF_8).isEqualTo("+PONG\r\n");
    }
  }

  @ParameterizedTest
  @CsvSource({
    "tls-cert-file, gone.crt",
    "tls-cert-file, a.key",
    "tls-key-file, b.key",
    "tls-ca-cert-file, ''",
    "tls-protocols, SSLv3",
    "tls-dh-params-file, gone.pem",
    "tls-ciphers, HIGH:!ALL"
  })
  void faultStopsTheStartAndNamesTheSetting(String name, String value) {
    assertThatThrownBy(() -> startTls(name, value))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(name);
  }
}
