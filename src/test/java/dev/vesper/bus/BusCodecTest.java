package dev.vesper.bus;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bus.BusMessage.Commands;
import dev.vesper.type.Bytes;
import io.vertx.core.buffer.Buffer;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;

class BusCodecTest {
  private final BusCodec codec = new BusCodec();

  static List<BusMessage> messages() {
    return List.of(
        new BusMessage.Opened(1, "front", "[::1]:1", "[::1]:2", true),
        new BusMessage.InputEnded(2, null),
        new BusMessage.InputEnded(2, "ERR why"),
        new BusMessage.Written(3, 1L << 40),
        new BusMessage.Closed(4),
        new BusMessage.StandingAsked(4),
        new BusMessage.Standing(4, true),
        new BusMessage.Replies(
            5, List.of(Bytes.of("x+OK\r\n").slice(1, 6), Bytes.EMPTY), 7, BusMessage.Then.CLOSE));
  }

  @ParameterizedTest
  @MethodSource("messages")
  void messageCrossesTheWire(BusMessage message) {
    assertThat(overTheWire(message)).isEqualTo(message);
    assertThat(codec.transform(List.of(message)).get(0)).isSameAs(message);
  }

  @Test
  void commandsCrossTheWire() {
    Bytes[] command = {Bytes.of("SET"), Bytes.of("\0\u00ff"), Bytes.EMPTY};
    Commands received = (Commands) overTheWire(new Commands(9, List.of(command, command), 50));
    assertThat(received.bytes()).isEqualTo(50);
    assertThat(received.commands()).containsExactly(command, command);
  }

  @Test
  void declaredLengthAllocatesNothing() {
    assertThatThrownBy(() -> codec.decodeFromWire(0, Buffer.buffer().appendInt(Integer.MAX_VALUE)))
        .isInstanceOf(IllegalArgumentException.class);
  }

  private BusMessage overTheWire(BusMessage message) {
    Buffer wire = Buffer.buffer("head");
    codec.encodeToWire(wire, List.of(new BusMessage.Closed(0), message));
    return codec.decodeFromWire(4, wire).get(1);
  }
}
