package dev.vesper.tls;

import dev.vesper.bytes.Bytes;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.math.BigInteger;
import java.nio.ByteBuffer;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;

/** One value in ASN.1's DER, with as much of it as the envelopes of private keys need. */
record Der(int tag, Bytes content) {
  static final int INTEGER = 0x02;
  static final int OCTETS = 0x04;
  static final int SEQUENCE = 0x30;

  static Der parse(byte[] encoded) throws IOException {
    return new Der(SEQUENCE, Bytes.wrap(encoded)).get(0);
  }

  static Der sequence(Der... parts) {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    for (Der part : parts) {
      out.writeBytes(part.encode());
    }
    return new Der(SEQUENCE, Bytes.wrap(out.toByteArray()));
  }

  Der get(int index) throws IOException {
    List<Der> parts = parts();
    if (index >= parts.size()) {
      throw new IOException("the key is damaged");
    }
    return parts.get(index);
  }

  List<Der> parts() throws IOException {
    List<Der> parts = new ArrayList<>();
    ByteBuffer in = ByteBuffer.wrap(content.toArray());
    while (in.remaining() >= 2) {
      int partTag = in.get() & 0xff;
      int length = in.get() & 0xff;
      if (length > 0x80 && length <= 0x83 && in.remaining() >= length - 0x80) {
        int digits = length - 0x80;
        for (length = 0; digits > 0; digits--) {
          length = length << 8 | (in.get() & 0xff);
        }
      }
      if (length > in.remaining()) {
        throw new IOException("the key is damaged");
      }
      parts.add(new Der(partTag, content.slice(in.position(), in.position() + length)));
      in.position(in.position() + length);
    }
    return parts;
  }

  BigInteger number() {
    return new BigInteger(1, content.toArray());
  }

  String hex() {
    return HexFormat.of().formatHex(content.toArray());
  }

  byte[] encode() {
    ByteArrayOutputStream out = new ByteArrayOutputStream();
    int length = content.length();
    out.write(tag);
    int digits = 1;
    if (length >= 0x80) {
      digits = Integer.BYTES - Integer.numberOfLeadingZeros(length) / Byte.SIZE;
      out.write(0x80 | digits);
    }
    while (digits-- > 0) {
      out.write(length >> (digits * Byte.SIZE));
    }
    out.writeBytes(content.toArray());
    return out.toByteArray();
  }
}
