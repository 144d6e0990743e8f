package dev.vesper.rdb;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Token;
import dev.vesper.testing.TokenType;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.io.IOException;
import java.util.HexFormat;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ModuleFormatTest {
  /** The code of modules, and the id of ReJSON-RL in version 3. */
  private static final String START = "078145e25238df912c03";

  private static final String ITEMS = "022a" + "030000c03f" + "04000000000000f0bf" + "050174";

  private final TokenType tokens = new TokenType();
  private final ValueFormats formats =
      new ValueFormats(Map.of(Token.TYPE, new AllKinds("ReJSON-RL")));

  private final class AllKinds extends ModuleFormat<Token> {
    AllKinds(String name) {
      super(name, 3);
    }

    @Override
    protected Token readItems(ModuleInput in, int encodingVersion, EncodingLimits limits)
        throws IOException {
      return tokens.make(
          in.readInteger() + " " + in.readFloat() + " " + in.readDouble() + " " + in.readString());
    }

    @Override
    protected void writeItems(Token token, ModuleOutput out) throws IOException {
      out.writeInteger(42);
      out.writeFloat(1.5f);
      out.writeDouble(-1);
      out.writeString(Bytes.of(token.text()));
    }
  }

  private Value decode(String hex) throws RdbException {
    Bytes payload = Bytes.wrap(HexFormat.of().parseHex(hex + "0a00" + "00".repeat(8)));
    return DumpPayload.decode(formats, payload, EncodingLimits.DEFAULTS, false);
  }

  @Test
  void itemsAreTaggedAsInRedis() throws RdbException {
    byte[] payload = DumpPayload.encode(formats, tokens.make("t"), 10).toArray();
    assertThat(HexFormat.of().formatHex(payload)).startsWith(START + ITEMS + "00" + "0a00");
    assertThat(((Token) decode(START + ITEMS + "00")).text()).isEqualTo("42 1.5 -1.0 t");
  }

  @ParameterizedTest
  @CsvSource({
    START + ITEMS + "020100, more items",
    START + ITEMS + ", ends too early",
    START + ITEMS + "0000, bytes after the value",
    START + "05017400, wrong kind",
    "078145e25238df912c04" + ITEMS + "00, version 4 of the type ReJSON-RL",
    "068145e25238df912c03" + ITEMS + "00, belongs to the module ReJSON-RL",
    "078145e25238df913003" + ITEMS + "00, belongs to the module ReJSON-RM",
    "000174, unknown type 0"
  })
  void damagedOrForeignValueIsRefusedAndReleased(String hex, String reason) {
    assertThatThrownBy(() -> decode(hex))
        .isInstanceOf(RdbException.class)
        .hasMessageContaining(reason);
    assertThat(tokens.live()).isZero();
  }

  @Test
  void moduleHasOneClaimAndAProperName() {
    assertThatThrownBy(
            () ->
                new ValueFormats(
                    Map.of(
                        Token.TYPE,
                        new AllKinds("ReJSON-RL"),
                        StringValue.TYPE,
                        new AllKinds("ReJSON-RL"))))
        .hasMessage("Two types claim the module ReJSON-RL");
    assertThatThrownBy(() -> new AllKinds("short")).isInstanceOf(IllegalArgumentException.class);
  }
}
