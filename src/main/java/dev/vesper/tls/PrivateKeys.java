package dev.vesper.tls;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.Text;
import java.io.IOException;
import java.security.GeneralSecurityException;
import java.security.KeyFactory;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.security.PrivateKey;
import java.security.PublicKey;
import java.security.spec.PKCS8EncodedKeySpec;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import javax.crypto.Cipher;
import javax.crypto.EncryptedPrivateKeyInfo;
import javax.crypto.SecretKeyFactory;
import javax.crypto.spec.IvParameterSpec;
import javax.crypto.spec.PBEKeySpec;
import javax.crypto.spec.SecretKeySpec;

/**
 * Opens the envelopes that OpenSSL puts a private key in: PKCS #8 (RFC 5958 and RFC 8018) and the
 * traditional one (RFC 1423). The cryptography is the JDK's, but for {@link RareCiphers}.
 */
final class PrivateKeys {
  /** A cipher in CBC mode, by OpenSSL's name and by its object identifier in hexadecimal. */
  private record Scheme(String name, String identifier, String algorithm, int keyBytes) {
    byte[] decrypt(byte[] key, byte[] iv, byte[] data) throws GeneralSecurityException {
      if (algorithm.equals("ARIA") || algorithm.equals("Camellia")) {
        return RareCiphers.decrypt(
            algorithm.equals("ARIA"), Arrays.copyOf(key, keyBytes), iv, data);
      }
      Cipher cipher = Cipher.getInstance(algorithm + "/CBC/PKCS5Padding");
      cipher.init(
          Cipher.DECRYPT_MODE,
          new SecretKeySpec(key, 0, keyBytes, algorithm),
          new IvParameterSpec(iv));
      return cipher.doFinal(data);
    }
  }

  private static final List<Scheme> SCHEMES =
      List.of(
          new Scheme("AES-128-CBC", "608648016503040102", "AES", 16),
          new Scheme("AES-192-CBC", "608648016503040116", "AES", 24),
          new Scheme("AES-256-CBC", "60864801650304012a", "AES", 32),
          new Scheme("CAMELLIA-128-CBC", "2a83088c9a4b3d01010102", "Camellia", 16),
          new Scheme("CAMELLIA-192-CBC", "2a83088c9a4b3d01010103", "Camellia", 24),
          new Scheme("CAMELLIA-256-CBC", "2a83088c9a4b3d01010104", "Camellia", 32),
          new Scheme("ARIA-128-CBC", "2a831a8c9a6e010102", "ARIA", 16),
          new Scheme("ARIA-192-CBC", "2a831a8c9a6e010107", "ARIA", 24),
          new Scheme("ARIA-256-CBC", "2a831a8c9a6e01010c", "ARIA", 32),
          new Scheme("DES-EDE3-CBC", "2a864886f70d0307", "DESede", 24),
          new Scheme("DES-CBC", "2b0e030207", "DES", 8));
  private static final String PBES2 = "2a864886f70d01050d";
  private static final String PBKDF2 = "2a864886f70d01050c";
  private static final String SCRYPT = "2b06010401da47040b";
  private static final Map<String, String> HMACS =
      Map.of(
          "2a864886f70d0207", "SHA1",
          "2a864886f70d0208", "SHA224",
          "2a864886f70d0209", "SHA256",
          "2a864886f70d020a", "SHA384",
          "2a864886f70d020b", "SHA512");

  private static final Pattern BLOCK =
      Pattern.compile(
          "-----BEGIN ([A-Z]+ )?PRIVATE KEY-----\\s*(?:Proc-Type:.*\\s+DEK-Info: *([^,]+),(\\w+))?([^-]*)-----END");

  private PrivateKeys() {}

  /** The certificate's public key says what kind of key to expect. */
  static PrivateKey read(String pem, String passphrase, PublicKey certified)
      throws IOException, GeneralSecurityException {
    Matcher block = BLOCK.matcher(pem);
    if (!block.find()) {
      throw new IOException("it holds no private key in PEM");
    }
    byte[] key = Base64.getMimeDecoder().decode(block.group(4));
    if ("ENCRYPTED ".equals(block.group(1))) {
      key = decrypt(key, passphrase);
    } else if (block.group(1) != null) {
      if (block.group(2) != null) {
        byte[] iv = HexFormat.of().parseHex(block.group(3));
        key = scheme(block.group(2)).decrypt(traditionalKey(passphrase, iv), iv, key);
      }
      Der version = new Der(Der.INTEGER, Bytes.wrap(new byte[1]));
      Der algorithm = Der.parse(certified.getEncoded()).get(0);
      key = Der.sequence(version, algorithm, new Der(Der.OCTETS, Bytes.wrap(key))).encode();
    }
    return KeyFactory.getInstance(certified.getAlgorithm())
        .generatePrivate(new PKCS8EncodedKeySpec(key));
  }

  static boolean isEncrypted(String pem) {
    return pem.contains("BEGIN ENCRYPTED") || pem.contains("4,ENCRYPTED");
  }

  private static byte[] decrypt(byte[] envelope, String passphrase)
      throws IOException, GeneralSecurityException {
    Der outer = Der.parse(envelope);
    if (!outer.get(0).get(0).hex().equals(PBES2)) {
      EncryptedPrivateKeyInfo info = new EncryptedPrivateKeyInfo(envelope);
      Cipher cipher = Cipher.getInstance(info.getAlgName());
      cipher.init(
          Cipher.DECRYPT_MODE,
          SecretKeyFactory.getInstance(info.getAlgName())
              .generateSecret(new PBEKeySpec(passphrase.toCharArray())),
          info.getAlgParameters());
      return cipher.doFinal(info.getEncryptedData());
    }
    Der derivation = outer.get(0).get(1).get(0);
    Der encryption = outer.get(0).get(1).get(1);
    Scheme scheme = scheme(encryption.get(0).hex());
    byte[] key =
        switch (derivation.get(0).hex()) {
          case PBKDF2 -> pbkdf2(passphrase, derivation.get(1), scheme);
          case SCRYPT ->
              RareCiphers.scrypt(
                  Text.encode(passphrase).toArray(), derivation.get(1), scheme.keyBytes());
          default -> throw unknownScheme();
        };
    return scheme.decrypt(
        key, encryption.get(1).content().toArray(), outer.get(1).content().toArray());
  }

  private static byte[] pbkdf2(String passphrase, Der parameters, Scheme scheme)
      throws IOException, GeneralSecurityException {
    byte[] salt = parameters.get(0).content().toArray();
    int rounds = parameters.get(1).number().intValue();
    Der last = parameters.get(parameters.parts().size() - 1);
    String hash = last.tag() == Der.SEQUENCE ? HMACS.get(last.get(0).hex()) : "SHA1";
    if (hash == null) {
      throw unknownScheme();
    }
    PBEKeySpec secret =
        new PBEKeySpec(passphrase.toCharArray(), salt, rounds, scheme.keyBytes() * Byte.SIZE);
    return SecretKeyFactory.getInstance("PBKDF2WithHmac" + hash)
        .generateSecret(secret)
        .getEncoded();
  }

  /** OpenSSL's {@code EVP_BytesToKey}, for the longest key. */
  private static byte[] traditionalKey(String passphrase, byte[] iv)
      throws NoSuchAlgorithmException {
    MessageDigest md5 = MessageDigest.getInstance("MD5");
    byte[] salted = Text.encode(passphrase).concat(Bytes.wrap(Arrays.copyOf(iv, 8))).toArray();
    byte[] first = md5.digest(salted);
    md5.update(first);
    return Bytes.wrap(first).concat(Bytes.wrap(md5.digest(salted))).toArray();
  }

  private static Scheme scheme(String name) throws NoSuchAlgorithmException {
    return SCHEMES.stream()
        .filter(each -> name.equals(each.name()) || name.equals(each.identifier()))
        .findAny()
        .orElseThrow(PrivateKeys::unknownScheme);
  }

  private static NoSuchAlgorithmException unknownScheme() {
    return new NoSuchAlgorithmException(
        "the JVM lacks its kind of encryption; convert it with 'openssl pkcs8 -topk8'");
  }
}
