package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.HexFormat;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;

/** A user's passwords, as SHA-256 hashes in hexadecimal. */
final class Passwords {
  private static final Pattern HASH = Pattern.compile("[0-9a-f]{64}");

  private final Set<String> hashes = new LinkedHashSet<>();
  private boolean takesAny;

  void copyFrom(Passwords other) {
    reset(other.takesAny);
    hashes.addAll(other.hashes);
  }

  void reset(boolean takeAny) {
    takesAny = takeAny;
    hashes.clear();
  }

  /** Adds or removes one, by a rule that begins with one of {@code > < # !}. */
  void apply(String rule) {
    char sign = rule.charAt(0);
    String hash =
        sign == '>' || sign == '<' ? hash(Bytes.of(rule.substring(1))) : rule.substring(1);
    if (!HASH.matcher(hash).matches()) {
      throw new RuleException(
          "The password hash must be exactly 64 characters and contain only lowercase hexadecimal characters");
    } else if (sign == '>' || sign == '#') {
      hashes.add(hash);
      takesAny = false;
    } else if (!hashes.remove(hash)) {
      throw new RuleException("The password you are trying to remove from the user does not exist");
    }
  }

  boolean takesAny() {
    return takesAny;
  }

  List<String> hashes() {
    return List.copyOf(hashes);
  }

  /** The time that this takes tells nothing of how near the guess was. */
  boolean accepts(Bytes password) {
    byte[] given = Bytes.of(hash(password)).toArray();
    boolean found = takesAny;
    for (String hash : hashes) {
      found |= MessageDigest.isEqual(given, Bytes.of(hash).toArray());
    }
    return found;
  }

  private static String hash(Bytes password) {
    try {
      return HexFormat.of()
          .formatHex(MessageDigest.getInstance("SHA-256").digest(password.toArray()));
    } catch (NoSuchAlgorithmException e) {
      throw new IllegalStateException("every JVM has SHA-256", e);
    }
  }
}
