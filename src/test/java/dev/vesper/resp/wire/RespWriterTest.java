package dev.vesper.resp.wire;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import java.util.List;
import java.util.Random;
import java.util.stream.Collectors;
import org.junit.jupiter.api.Test;

class RespWriterTest {
  private final RespWriter writer = new RespWriter();

  @Test
  void shapesFollowTheProtocolVersion() {
    for (boolean resp3 : List.of(false, true)) {
      writer.setResp3(resp3);
      writer.map(1);
      writer.nullArray();
      writer.decimal(1.5);
      assertThat(drain()).isEqualTo(resp3 ? "%1\r\n_\r\n,1.5\r\n" : "*2\r\n*-1\r\n$3\r\n1.5\r\n");
    }
  }

  @Test
  void usersTextCannotEndAnError() {
    writer.error("ERR a\r\n+OK");
    assertThat(drain()).isEqualTo("-ERR a  +OK\r\n");
  }

  @Test
  void truncatesAcrossChunks() {
    Random random = new Random(1);
    for (int round = 0; round < 100; round++) {
      StringBuilder expected = new StringBuilder();
      for (int i = 0; i < 20; i++) {
        long mark = writer.size();
        String text = "x".repeat(random.nextInt(random.nextInt(4) == 0 ? 300_000 : 100));
        writer.bulk(text);
        if (random.nextInt(3) == 0) {
          writer.truncate(mark);
        } else {
          expected.append('$').append(text.length()).append("\r\n").append(text).append("\r\n");
        }
      }
      assertThat(drain()).isEqualTo(expected.toString());
    }
  }

  @Test
  void refusesAReplyPastItsLimit() {
    writer.limit(1_000_000, 0);
    assertThatThrownBy(() -> writer.bulk(Bytes.wrap(new byte[1_000_001])))
        .isInstanceOf(RespWriter.TooLargeException.class);
  }

  private String drain() {
    return writer.drain().stream().map(Bytes::toString).collect(Collectors.joining());
  }
}
