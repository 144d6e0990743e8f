package dev.vesper.tls;

import dev.vesper.config.Config;
import dev.vesper.config.ConfigException;
import dev.vesper.config.Setting;
import dev.vesper.config.StartupException;
import dev.vesper.config.settings.PersistenceSettings;
import dev.vesper.config.settings.TlsSettings;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.PemKeyCertOptions;
import io.vertx.core.net.PemTrustOptions;
import java.io.ByteArrayInputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyStore;
import java.security.PrivateKey;
import java.security.Signature;
import java.security.cert.CertificateException;
import java.security.cert.CertificateFactory;
import java.util.Base64;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.PBEKeySpec;
import javax.net.ssl.X509KeyManager;

/** Reads the certificates and keys that the settings name. It blocks. */
final class PemFiles {
  private static final int MAX_BYTES = 4 << 20;
  private static final Pattern ENCRYPTED_KEY =
      Pattern.compile("-----BEGIN ENCRYPTED PRIVATE KEY-----([^-]*)-----END");

  private final Config config;

  PemFiles(Config config) {
    this.config = config;
  }

  PemKeyCertOptions identity(
      Setting<String> certificate, Setting<String> key, Setting<String> passphrase) {
    String pem = read(key, path(key));
    Matcher encrypted = ENCRYPTED_KEY.matcher(pem);
    if (encrypted.find()) {
      pem = decrypt(encrypted.group(1), passphrase);
    } else if (pem.contains("Proc-Type: 4,ENCRYPTED")) {
      throw new ConfigException(
          key + " is encrypted in OpenSSL's old way; convert it with 'openssl pkcs8 -topk8'");
    }
    return new PemKeyCertOptions()
        .setKeyValue(Buffer.buffer(pem))
        .setCertValue(certificates(certificate, read(certificate, path(certificate))));
  }

  PemTrustOptions authorities() {
    PemTrustOptions trust = new PemTrustOptions();
    Setting<String> file = TlsSettings.CA_CERT_FILE;
    Setting<String> directory = TlsSettings.CA_CERT_DIR;
    if (!config.get(file).isEmpty()) {
      trust.addCertValue(certificates(file, read(file, path(file))));
    }
    if (!config.get(directory).isEmpty()) {
      try (Stream<Path> entries = Files.list(path(directory))) {
        entries
            .filter(Files::isRegularFile)
            .map(entry -> read(directory, entry))
            .filter(pem -> pem.contains("-----BEGIN CERTIFICATE-----"))
            .forEach(pem -> trust.addCertValue(certificates(directory, pem)));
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
  static void checkPair(PemKeyCertOptions identity, Vertx vertx) {
    boolean matches;
    try {
      KeyStore store = identity.loadKeyStore(vertx);
      String alias = store.aliases().nextElement();
      X509KeyManager keys =
          (X509KeyManager) identity.getKeyManagerFactory(vertx).getKeyManagers()[0];
      PrivateKey key = keys.getPrivateKey(alias);
      Signature signature =
          Signature.getInstance(
              switch (key.getAlgorithm()) {
                case "RSA" -> "SHA256withRSA";
                case "EC" -> "SHA256withECDSA";
                default -> key.getAlgorithm();
              });
      signature.initSign(key);
      byte[] signed = signature.sign();
      signature.initVerify(store.getCertificate(alias).getPublicKey());
      matches = signature.verify(signed);
    } catch (Exception e) {
      throw new ConfigException(
          "tls-key-file cannot be used with tls-cert-file: " + e.getMessage());
    }
    if (!matches) {
      throw new ConfigException("tls-key-file is not the key of tls-cert-file");
    }
  }

  private String decrypt(String base64, Setting<String> passphrase) {
    try {
      EncryptedPrivateKeyInfo info =
          new EncryptedPrivateKeyInfo(Base64.getMimeDecoder().decode(base64));
      // Some JVMs name only the scheme, and leave the cipher to the parameters.
      String algorithm =
          info.getAlgName().startsWith("PBEWith")
              ? info.getAlgName()
              : String.valueOf(info.getAlgParameters());
      PBEKeySpec secret = new PBEKeySpec(config.get(passphrase).toCharArray());
      Cipher cipher = Cipher.getInstance(algorithm);
      cipher.init(
          Cipher.DECRYPT_MODE,
          SecretKeyFactory.getInstance(algorithm).generateSecret(secret),
          info.getAlgParameters());
      return "-----BEGIN PRIVATE KEY-----\n"
          + Base64.getMimeEncoder().encodeToString(info.getKeySpec(cipher).getEncoded())
          + "\n-----END PRIVATE KEY-----\n";
    } catch (IOException | GeneralSecurityException | IllegalArgumentException e) {
      throw new ConfigException(passphrase + " does not open the key: " + e.getMessage());
    }
  }

  /** Vert.x would find a damaged certificate only when it first needs it. */
  private static Buffer certificates(Setting<String> setting, String pem) {
    Matcher block = Pattern.compile("-----BEGIN CERTIFICATE-----([^-]*)-----END").matcher(pem);
    try {
      if (!block.find()) {
        throw new CertificateException("none found");
      }
      do {
        CertificateFactory.getInstance("X.509")
            .generateCertificate(
                new ByteArrayInputStream(Base64.getMimeDecoder().decode(block.group(1))));
      } while (block.find());
    } catch (CertificateException | IllegalArgumentException e) {
      throw new ConfigException(setting + " must hold certificates in PEM: " + e.getMessage());
    }
    return Buffer.buffer(pem);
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
      return Files.readString(file, StandardCharsets.ISO_8859_1);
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
