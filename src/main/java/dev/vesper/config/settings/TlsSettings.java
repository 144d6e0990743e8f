package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FIXED;
import static dev.vesper.config.Setting.Trait.REAPPLIED;
import static dev.vesper.config.Setting.Trait.SENSITIVE;

import dev.vesper.config.Config;
import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.util.List;

/**
 * TLS, for clients and for the link to a master. The package {@code tls} makes Vert.x's options of
 * it.
 */
public final class TlsSettings {
  public static final Setting<Integer> PORT =
      new Setting<>("tls-port", Syntax.TCP_PORT, "0", "The port for TLS. 0 means none.", FIXED);
  public static final Setting<String> CERT_FILE =
      file("tls-cert-file", "The server's certificate and its chain");
  public static final Setting<String> KEY_FILE = file("tls-key-file", "The server's private key");
  public static final Setting<String> KEY_FILE_PASS = passphrase("tls-key-file");
  public static final Setting<String> CLIENT_CERT_FILE =
      file("tls-client-cert-file", "Another certificate for outgoing connections");
  public static final Setting<String> CLIENT_KEY_FILE =
      file("tls-client-key-file", "That certificate's private key");
  public static final Setting<String> CLIENT_KEY_FILE_PASS = passphrase("tls-client-key-file");
  public static final Setting<String> CA_CERT_FILE =
      file("tls-ca-cert-file", "The authorities to trust");
  public static final Setting<String> CA_CERT_DIR =
      file("tls-ca-cert-dir", "A directory of authorities to trust");
  public static final Setting<String> DH_PARAMS_FILE =
      file("tls-dh-params-file", "Diffie-Hellman parameters, of which the size counts");
  public static final Setting<String> AUTH_CLIENTS =
      new Setting<>(
          "tls-auth-clients",
          Syntax.oneOf("no", "yes", "optional"),
          "yes",
          "Whether clients must show a certificate.");
  public static final Setting<String> PROTOCOLS =
      new Setting<>("tls-protocols", Syntax.PHRASE, "", "`TLSv1.2`, `TLSv1.3`, or both if empty.");
  public static final Setting<String> CIPHERS =
      new Setting<>(
          "tls-ciphers",
          Syntax.TEXT,
          "",
          "Cipher suites for TLS 1.2, as a cipher list of OpenSSL. Empty means the JVM's.");
  public static final Setting<String> CIPHERSUITES =
      new Setting<>(
          "tls-ciphersuites", Syntax.TEXT, "", "Cipher suites for TLS 1.3, with colons between.");
  public static final Setting<Boolean> SESSION_CACHING =
      new Setting<>(
          "tls-session-caching",
          Syntax.BOOL,
          "yes",
          "Whether the server keeps sessions for clients to resume.");
  public static final Setting<Integer> SESSION_CACHE_SIZE =
      new Setting<>(
          "tls-session-cache-size", Syntax.NATURAL, "20480", "How many it keeps. 0 is no limit.");
  public static final Setting<Integer> SESSION_CACHE_TIMEOUT =
      new Setting<>(
          "tls-session-cache-timeout",
          Syntax.NATURAL,
          "300",
          "For how many seconds a session can be resumed.");
  public static final Setting<Boolean> REPLICATION =
      new Setting<>(
          "tls-replication", Syntax.BOOL, "no", "Whether a replica reaches its master over TLS.");

  /** Those that name a file or a directory, relative to {@code dir}. */
  public static final List<Setting<String>> PATHS =
      List.of(
          CERT_FILE,
          KEY_FILE,
          CLIENT_CERT_FILE,
          CLIENT_KEY_FILE,
          CA_CERT_FILE,
          CA_CERT_DIR,
          DH_PARAMS_FILE);

  static final List<Setting<?>> ALL =
      List.of(
          PORT,
          CERT_FILE,
          KEY_FILE,
          KEY_FILE_PASS,
          CLIENT_CERT_FILE,
          CLIENT_KEY_FILE,
          CLIENT_KEY_FILE_PASS,
          CA_CERT_FILE,
          CA_CERT_DIR,
          DH_PARAMS_FILE,
          AUTH_CLIENTS,
          PROTOCOLS,
          CIPHERS,
          CIPHERSUITES,
          SESSION_CACHING,
          SESSION_CACHE_SIZE,
          SESSION_CACHE_TIMEOUT,
          REPLICATION);

  private TlsSettings() {}

  /** Runs the listener after CONFIG SET of any of these. */
  public static void onChange(Config config, Runnable listener) {
    ALL.forEach(setting -> config.onChange(setting, listener));
  }

  private static Setting<String> file(String name, String what) {
    return new Setting<>(name, Syntax.PATH, "", what + ", in PEM, relative to `dir`.", REAPPLIED);
  }

  private static Setting<String> passphrase(String key) {
    return new Setting<>(
        key + "-pass", Syntax.TEXT, "", "The passphrase of `" + key + "`.", SENSITIVE);
  }
}
