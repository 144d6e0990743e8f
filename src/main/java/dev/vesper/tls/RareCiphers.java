package dev.vesper.tls;

import java.io.IOException;
import java.security.GeneralSecurityException;
import java.util.Arrays;
import org.bouncycastle.crypto.InvalidCipherTextException;
import org.bouncycastle.crypto.engines.ARIAEngine;
import org.bouncycastle.crypto.engines.CamelliaEngine;
import org.bouncycastle.crypto.generators.SCrypt;
import org.bouncycastle.crypto.modes.CBCBlockCipher;
import org.bouncycastle.crypto.paddings.PaddedBufferedBlockCipher;
import org.bouncycastle.crypto.params.KeyParameter;
import org.bouncycastle.crypto.params.ParametersWithIV;

/** What OpenSSL can encrypt a key with and the JDK lacks. Bouncy Castle is optional. */
final class RareCiphers {
  /** OpenSSL's own limit on scrypt's memory. */
  private static final long MAX_BYTES = 32 << 20;

  private RareCiphers() {}

  static byte[] decrypt(boolean aria, byte[] key, byte[] iv, byte[] data)
      throws GeneralSecurityException {
    PaddedBufferedBlockCipher cipher =
        new PaddedBufferedBlockCipher(
            CBCBlockCipher.newInstance(aria ? new ARIAEngine() : new CamelliaEngine()));
    cipher.init(false, new ParametersWithIV(new KeyParameter(key), iv));
    byte[] plain = new byte[cipher.getOutputSize(data.length)];
    try {
      int length = cipher.processBytes(data, 0, data.length, plain, 0);
      return Arrays.copyOf(plain, length + cipher.doFinal(plain, length));
    } catch (InvalidCipherTextException | RuntimeException e) {
      throw new GeneralSecurityException(e.getMessage(), e);
    }
  }

  /** The parameters are those of RFC 7914. */
  static byte[] scrypt(byte[] passphrase, Der parameters, int keyBytes) throws IOException {
    int cost = parameters.get(1).number().intValue();
    int blocks = parameters.get(2).number().intValue();
    int lanes = parameters.get(3).number().intValue();
    if (128.0 * blocks * ((double) cost + lanes) > MAX_BYTES) {
      throw new IOException("its scrypt parameters take over 32 MB");
    }
    return SCrypt.generate(
        passphrase, parameters.get(0).content().toArray(), cost, blocks, lanes, keyBytes);
  }
}
