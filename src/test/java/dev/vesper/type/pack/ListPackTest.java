package dev.vesper.type.pack;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.MalformedValueException;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;

class ListPackTest {
  @Test
  void bytesAreThoseOfTheFileFormat() {
    ListPack pack = new ListPack();
    List.of("a", "5", "-1", "70000").forEach(text -> pack.append(Bytes.of(text)));
    assertThat(HexFormat.of().formatHex(pack.bytes().toArray()))
        .isEqualTo("140000000400" + "816102" + "0501" + "dfff02" + "f270110104" + "ff");
  }

  @Test
  void entriesAtEveryBoundaryAreReadBothWaysAndFound() throws MalformedValueException {
    List<Bytes> entries = new ArrayList<>();
    for (int bit = 2; bit < 64; bit++) {
      for (long number :
          new long[] {1L << bit, (1L << bit) - 1, -(1L << bit) + 1, -(1L << bit) - 2}) {
        entries.add(Bytes.of(number));
      }
    }
    for (int length : new int[] {0, 63, 64, 125, 126, 4095, 4096, 16377, 16378, 16379, 2097146}) {
      entries.add(Bytes.of("s".repeat(length)));
    }
    ListPack written = new ListPack();
    entries.forEach(written::append);
    ListPack pack = ListPack.parse(written.bytes());
    for (int i = 0; i < entries.size(); i++) {
      int position = pack.skip(ListPack.FIRST, i);
      assertThat(pack.skip(pack.end(), i - entries.size())).isEqualTo(position);
      assertThat(pack.get(position)).isEqualTo(entries.get(i));
      assertThat(pack.get(pack.find(entries.get(i), 1))).isEqualTo(entries.get(i));
    }
  }

  @Test
  void shorterBackLengthOfLaterServersIsRead() throws MalformedValueException {
    for (String trailer : List.of("7fff", "7fffff")) {
      int length = (1 << (7 * trailer.length() / 2)) - 6;
      ByteBuffer bytes =
          ByteBuffer.allocate(length + 15 + trailer.length() / 2).order(ByteOrder.LITTLE_ENDIAN);
      bytes.putInt(bytes.capacity()).putShort((short) 2).put((byte) 0xf0).putInt(length);
      bytes.put(new byte[length]).put(hex(trailer + "816102ff").toArray());
      ListPack pack = ListPack.parse(Bytes.wrap(bytes.array()));
      assertThat(pack.get(pack.skip(pack.end(), -2))).isEqualTo(Bytes.wrap(new byte[length]));
      assertThat(pack.get(pack.next(ListPack.FIRST))).isEqualTo(Bytes.of("a"));
    }
  }

  @Test
  void countsPastWhatTheHeaderHolds() {
    ListPack pack = new ListPack();
    for (int i = 0; i < 70_000; i++) {
      pack.append(i);
    }
    assertThat(pack.size()).isEqualTo(70_000);
    assertThat(pack.integer(pack.seek(69_000))).isEqualTo(69_000);
    pack.remove(ListPack.FIRST, 10_000);
    assertThat(pack.size()).isEqualTo(60_000);
  }

  @Test
  void integerStoredAsTextIsStillFound() throws MalformedValueException {
    ListPack pack = ListPack.parse(hex("0a0000000100" + "813702" + "ff"));
    assertThat(pack.find(Bytes.of(7), 1)).isEqualTo(ListPack.FIRST);
  }

  @Test
  void damagedEntriesAreRefused() {
    for (String entry : List.of("816103", "856102", "f56102", "f0ffff", "ff6102")) {
      assertThatThrownBy(() -> ListPack.parse(hex("0a0000000100" + entry + "ff")))
          .isInstanceOf(MalformedValueException.class);
    }
  }

  private static Bytes hex(String digits) {
    return Bytes.wrap(HexFormat.of().parseHex(digits));
  }
}
