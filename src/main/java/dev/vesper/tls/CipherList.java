package dev.vesper.tls;

import dev.vesper.config.Syntax;
import io.netty.handler.ssl.CipherSuiteConverter;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * OpenSSL's language for choosing cipher suites, as in {@code HIGH:!aNULL:ECDHE+AESGCM}. As there,
 * a word that names nothing chooses nothing.
 */
final class CipherList {
  /** OpenSSL's groups, as patterns to find in a suite's IANA name. */
  private static final Map<String, String> GROUPS =
      Map.ofEntries(
          Map.entry("ALL DEFAULT", ""),
          Map.entry("HIGH", "_AES_|_CHACHA20_"),
          Map.entry("RSA kRSA", "^TLS_RSA_"),
          Map.entry("aRSA", "_RSA_"),
          Map.entry("ECDSA aECDSA", "_ECDSA_"),
          Map.entry("DSS aDSS", "_DSS_"),
          Map.entry("ECDHE EECDH ECDH kECDHE kEECDH", "_ECDHE_"),
          Map.entry("DHE EDH DH kDHE kEDH", "_DHE_"),
          Map.entry("AES", "_AES_"),
          Map.entry("AES128", "_AES_128_"),
          Map.entry("AES256", "_AES_256_"),
          Map.entry("AESGCM", "_GCM_"),
          Map.entry("CHACHA20", "_CHACHA20_"),
          Map.entry("CBC", "_CBC_"),
          Map.entry("3DES", "_3DES_"),
          Map.entry("SHA SHA1", "_SHA$"),
          Map.entry("SHA256", "_CBC_SHA256"),
          Map.entry("SHA384", "_CBC_SHA384"),
          Map.entry("TLSv1.2", "_SHA(256|384)"),
          Map.entry("TLSv1 TLSv1.0", "_ECDHE?_.*_SHA$"),
          Map.entry("SSLv3", "^TLS_(RSA|DHE)_.*_SHA$"));

  private CipherList() {}

  /** Those of the available suites that the list chooses, in its order. */
  static List<String> choose(String list, List<String> available) {
    List<String> allowed = new ArrayList<>(available);
    Set<String> chosen = new LinkedHashSet<>();
    for (String word : Syntax.words(list.replaceAll("[:,;]", " ").replace("@", " @"))) {
      String groups = word.replaceFirst("^[!+-]", "");
      List<String> named = allowed.stream().filter(suite -> matches(groups, suite)).toList();
      switch (word.charAt(0)) {
        case '!' -> {
          allowed.removeAll(named);
          named.forEach(chosen::remove);
        }
        case '-' -> named.forEach(chosen::remove);
        case '+' -> moveToEnd(chosen, named::contains);
        case '@' -> {
          if (word.equals("@STRENGTH")) {
            moveToEnd(chosen, suite -> suite.contains("_AES_128_"));
          }
        }
        default -> chosen.addAll(named);
      }
    }
    return List.copyOf(chosen);
  }

  private static void moveToEnd(Set<String> suites, Predicate<String> test) {
    List<String> moved = suites.stream().filter(test).toList();
    moved.forEach(suites::remove);
    suites.addAll(moved);
  }

  private static boolean matches(String groups, String suite) {
    return Stream.of(groups.split("\\+", -1)).allMatch(name -> isIn(name, suite));
  }

  private static boolean isIn(String name, String suite) {
    for (Map.Entry<String, String> group : GROUPS.entrySet()) {
      if (Syntax.words(group.getKey()).contains(name)) {
        return Pattern.compile(group.getValue()).matcher(suite).find();
      }
    }
    return name.equals(suite) || suite.equals(CipherSuiteConverter.toJava(name, "TLS"));
  }
}
