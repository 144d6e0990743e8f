package dev.vesper.command;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.Locale;
import org.junit.jupiter.api.Test;

class NameIndexTest {
  private final CommandTable table = new TestEngine().parts().commands();

  @Test
  void onlyLetterCaseMayDifferWhereverTheNameLiesInItsBuffer() {
    for (Command command : table.all()) {
      String name = command.name();
      for (String tail : List.of("", "\r\n$3\r\nabc")) {
        assertThat(find(name.toUpperCase(Locale.ROOT), tail)).isSameAs(command);
        assertThat(find(name + " ", tail)).isNull();
        for (int at = 0; at < name.length(); at++) {
          for (int bit : List.of(0x20, 0x80)) {
            char other = (char) (name.charAt(at) ^ bit);
            boolean same = bit == 0x20 && Character.isLetter(name.charAt(at));
            assertThat(find(name.substring(0, at) + other + name.substring(at + 1), tail))
                .isSameAs(same ? command : null);
          }
        }
      }
    }
  }

  private Command find(String name, String tail) {
    return table.find(new Bytes[] {Bytes.of(name + tail).slice(0, name.length())});
  }
}
