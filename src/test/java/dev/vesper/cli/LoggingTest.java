package dev.vesper.cli;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.api.Test;

class LoggingTest {
  @Test
  void controlCharactersCannotForgeALine() {
    assertThat(Logging.oneLine("é\r\nINFO \033[2J" + (char) 0x2028))
        .isEqualTo("é\\x0d\\x0aINFO \\x1b[2J\\u2028");
  }
}
