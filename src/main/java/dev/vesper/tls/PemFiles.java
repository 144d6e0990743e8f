package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.TlsSettings;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.JksOptions;
import io.vertx.core.net.KeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.io.ByteArrayInputStream;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.security.cert.X509Certificate;
import java.security.interfaces.RSAKey;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.net.ssl.KeyManagerFactory;
import javax.security.auth.x500.X500Principal;

/** Reads the certificates and keys that the settings name. It blocks. */
final class PemFiles {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern CERTIFICATE =
      Pattern.compile("-----BEGIN (?:TRUSTED |X509 )?CERTIFICATE-----([^-]*)-----END");

  private final Config config;

  PemFiles(Config config) {
    this.config = config;
  }

  /** A key and the certificates that are shown with it, of which the first is its own. */
  record Identity(PrivateKey key, List<X509Certificate> chain) {
    private static final String PASSWORD = "unused";

    /** The chain goes out as it is, as OpenSSL sends it: in any order, and with strangers in it. */
    KeyCertOptions asManager() {
      try {
        KeyManagerFactory keys =
            KeyManagerFactory.getInstance(KeyManagerFactory.getDefaultAlgorithm());
        keys.init(store(chain), PASSWORD.toCharArray());
        return KeyCertOptions.wrap(keys);
      } catch (IOException | GeneralSecurityException e) {
        throw new ConfigException("the JVM cannot use the TLS key: " + e.getMessage());
      }
    }

    /** The event bus takes a key only as data, and a chain only if each link signs the last. */
    KeyCertOptions asData() {
      List<X509Certificate> linked = new ArrayList<>(chain.subList(0, 1));
      for (int i = 0; i < linked.size(); i++) {
        X500Principal issuer = linked.get(i).getIssuerX500Principal();
        chain.stream()
            .filter(each -> each.getSubjectX500Principal().equals(issuer) && !linked.contains(each))
            .findFirst()
            .ifPresent(linked::add);
      }
      try {
        ByteArrayOutputStream data = new ByteArrayOutputStream();
        store(linked).store(data, PASSWORD.toCharArray());
        return new JksOptions().setValue(Buffer.buffer(data.toByteArray())).setPassword(PASSWORD);
      } catch (IOException | GeneralSecurityException e) {
        throw new ConfigException("the JVM cannot use the TLS key: " + e.getMessage());
      }
    }

    private KeyStore store(List<X509Certificate> shown)
        throws IOException, GeneralSecurityException {
      KeyStore store = KeyStore.getInstance("JKS");
      store.load(null, null);
      store.setKeyEntry("own", key, PASSWORD.toCharArray(), shown.toArray(X509Certificate[]::new));
      return store;
    }
  }

  Identity identity(Setting<String> certificate, Setting<String> key, Setting<String> passphrase) {
    String pem = read(key, path(key));
    List<X509Certificate> chain = certificates(certificate, read(certificate, path(certificate)));
    try {
      PublicKey certified = chain.get(0).getPublicKey();
      PrivateKey secret = PrivateKeys.read(pem, config.get(passphrase), certified);
      if (!arePair(secret, certified)) {
        throw new ConfigException(key + " is not the key of " + certificate);
      }
      return new Identity(secret, chain);
    } catch (NoClassDefFoundError e) {
      throw new ConfigException(
          key
              + " needs org.bouncycastle:bcprov-jdk18on on the class path; or convert it with 'openssl pkcs8 -topk8'");
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      String fault =
          PrivateKeys.isEncrypted(pem)
              ? passphrase + " does not open the key"
              : key + " cannot be used with " + certificate;
      throw new ConfigException(fault + ": " + e.getMessage());
    }
  }

  String read(Setting<String> file) {
    return read(file, path(file));
  }

  PemTrustOptions authorities() {
    PemTrustOptions trust = new PemTrustOptions();
    Setting<String> file = TlsSettings.CA_CERT_FILE;
    Setting<String> directory = TlsSettings.CA_CERT_DIR;
    if (!config.get(file).isEmpty()) {
      trust.addCertValue(checked(file, read(file, path(file))));
    }
    if (!config.get(directory).isEmpty()) {
      try (Stream<Path> entries = Files.list(path(directory))) {
        entries
            .filter(Files::isRegularFile)
            .map(entry -> read(directory, entry))
            .filter(pem -> pem.contains("-----BEGIN CERTIFICATE-----"))
            .forEach(pem -> trust.addCertValue(checked(directory, pem)));
      } catch (IOException e) {
        throw unreadable(directory, path(directory), e);
      }
    }
    if (trust.getCertValues().isEmpty()) {
      throw new ConfigException(
          "tls-auth-clients and tls-replication need an authority in tls-ca-cert-file or tls-ca-cert-dir");
    }
    return trust;
  }

  /** With another certificate's key the server would start, and fail every handshake. */
  private static boolean arePair(PrivateKey secret, PublicKey certified)
      throws GeneralSecurityException {
    if (secret instanceof RSAKey ours && certified instanceof RSAKey theirs) {
      return ours.getModulus().equals(theirs.getModulus());
    }
    Signature signature =
        Signature.getInstance(
            switch (secret.getAlgorithm()) {
              case "EC" -> "SHA256withECDSA";
              case "DSA" -> "SHA256withDSA";
              default -> secret.getAlgorithm();
            });
    signature.initSign(secret);
    signature.update(certified.getEncoded());
    byte[] signed = signature.sign();
    signature.initVerify(certified);
    signature.update(certified.getEncoded());
    return signature.verify(signed);
  }

  /** Vert.x would find a damaged certificate only when it first needs it. */
  private static Buffer checked(Setting<String> setting, String pem) {
    certificates(setting, pem);
    return Buffer.buffer(pem);
  }

  private static List<X509Certificate> certificates(Setting<String> setting, String pem) {
    List<X509Certificate> found = new ArrayList<>();
    try {
      for (Matcher block = CERTIFICATE.matcher(pem); block.find(); ) {
        found.add(
            (X509Certificate)
                CertificateFactory.getInstance("X.509")
                    .generateCertificate(
                        new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1)))));
      }
      if (found.isEmpty()) {
        throw new CertificateException("none found");
      }
    } catch (CertificateException | IllegalArgumentException e) {
      throw new ConfigException(setting + " must hold certificates in PEM: " + e.getMessage());
    }
    return found;
  }

  private Path path(Setting<String> setting) {
    if (config.get(setting).isEmpty()) {
      throw new ConfigException("TLS needs " + setting);
    }
    return config.get(PersistenceSettings.DIR).resolve(config.get(setting));
  }

  private static String read(Setting<String> setting, Path file) {
    try {
      if (Files.size(file) > MAX_BYTES || !Files.isRegularFile(file)) {
        throw new ConfigException(setting + ": " + file + " is not a file of at most 4 MB");
      }
      return Text.decodeFile(Files.readAllBytes(file));
    } catch (IOException e) {
      throw unreadable(setting, file, e);
    }
  }

  private static ConfigException unreadable(Setting<String> setting, Path file, IOException cause) {
    return new ConfigException(
        String.valueOf(
            StartupException.ofFile(setting + ": cannot read " + file, cause).getMessage()));
  }
}
