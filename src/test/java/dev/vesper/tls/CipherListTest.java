package dev.vesper.tls;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class CipherListTest {
  private static final List<String> SUITES =
      List.of(
          "TLS_ECDHE_RSA_WITH_AES_128_GCM_SHA256",
          "TLS_ECDHE_ECDSA_WITH_CHACHA20_POLY1305_SHA256",
          "TLS_DHE_RSA_WITH_AES_256_CBC_SHA256",
          "TLS_RSA_WITH_AES_128_CBC_SHA");

  @ParameterizedTest
  @CsvSource({
    "DEFAULT:!MEDIUM, 0123",
    "HIGH:!aNULL:!MD5:!kRSA, 012",
    "EDH+AES256:EECDH+AESGCM, 20",
    "AES128-SHA:ECDHE-RSA-CAMELLIA128-SHA256:ECDHE-ECDSA-CHACHA20-POLY1305, 31",
    "ALL:-ECDHE:CHACHA20, 231",
    "!SHA1:ALL:+ECDHE, 201",
    "ALL:@STRENGTH, 1203",
    "DEFAULT@SECLEVEL=1, 0123",
    "TLS_RSA_WITH_AES_128_CBC_SHA, 3",
    "RC4, ''"
  })
  void listChoosesAndOrders(String list, String positions) {
    assertThat(CipherList.choose(list, SUITES))
        .isEqualTo(positions.chars().mapToObj(digit -> SUITES.get(digit - '0')).toList());
  }
}
