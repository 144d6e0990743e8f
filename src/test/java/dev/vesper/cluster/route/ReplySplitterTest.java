package dev.vesper.cluster.route;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.ReplyReader;
import java.util.ArrayList;
import java.util.List;
import org.junit.jupiter.api.Test;

class ReplySplitterTest {
  private static final List<String> REPLIES =
      List.of(
          "+OK\r\n",
          "-ERR 5-1\r\n",
          ":-12\r\n",
          "$-1\r\n",
          "*-1\r\n",
          "$0\r\n\r\n",
          "$4\r\n*1\r\n\r\n",
          "*0\r\n",
          "_\r\n",
          ",1e-3\r\n",
          "*2\r\n*1\r\n:1\r\n$1\r\n@\r\n",
          "%1\r\n+a\r\n~1\r\n#t\r\n",
          "|1\r\n+a\r\n+b\r\n:3\r\n",
          "=5\r\ntxt:a\r\n",
          "@*1\r\n$1\r\nx\r\n");

  @Test
  void repliesComeOutWholeWhereverTheStreamIsCut() {
    Bytes stream = Bytes.of(String.join("", REPLIES));
    for (int size = 1; size <= stream.length(); size++) {
      List<String> found = new ArrayList<>();
      ReplySplitter splitter =
          new ReplySplitter(pieces -> found.add(ReplyReader.join(pieces).toString()));
      for (int at = 0; at < stream.length(); at += size) {
        splitter.feed(stream.slice(at, Math.min(stream.length(), at + size)));
      }
      assertThat(found).isEqualTo(REPLIES);
    }
  }
}
