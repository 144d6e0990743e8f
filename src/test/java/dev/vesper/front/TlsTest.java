package dev.vesper.front;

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
import dev.vesper.tls.TlsOptions;
import io.vertx.core.net.ClientSSLOptions;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Files;
import java.nio.file.StandardCopyOption;
import java.util.List;
import java.util.stream.Stream;
import javax.net.ssl.SSLContext;
import javax.net.ssl.SSLSocket;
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
      return new SocketClient(context.getSocketFactory(), port);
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
    "tls-cert-file, gone.crt",
    "tls-cert-file, a.key",
    "tls-key-file, b.key",
    "tls-ca-cert-file, ''",
    "tls-protocols, SSLv3",
    "tls-ciphers, HIGH"
  })
  void faultStopsTheStartAndNamesTheSetting(String name, String value) {
    assertThatThrownBy(() -> startTls(name, value))
        .isInstanceOf(StartupException.class)
        .hasMessageContaining(name);
  }
}
