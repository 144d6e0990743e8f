package dev.vesper.command.string;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.spec.KeyAccess.READS;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Allowance;
import dev.vesper.config.settings.NetworkSettings;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.Value;
import dev.vesper.type.string.StringValue;
import java.util.ArrayList;
import java.util.BitSet;
import java.util.List;

/** The longest common subsequence of two strings. */
final class LcsCommand {
  /** A run of the subsequence that is unbroken in both strings. */
  private record Run(int inFirst, int inSecond, int length) {}

  private LcsCommand() {}

  static void register(CommandTable.Family family) {
    family
        .add("lcs key1 key2 [LEN] [IDX] [MINMATCHLEN length] [WITHMATCHLEN]", -3, READONLY)
        .keys(1, 2, READS)
        .runs(LcsCommand::lcs, "Finds the longest common subsequence of two strings.");
  }

  private static void lcs(Call call) {
    Bytes first = read(call, 1);
    Bytes second = read(call, 2);
    boolean lengthOnly = false;
    boolean positions = false;
    boolean withLengths = false;
    long shortest = 0;
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (options.take("len")) {
        lengthOnly = true;
      } else if (options.take("idx")) {
        positions = true;
      } else if (options.take("withmatchlen")) {
        withLengths = true;
      } else if (options.take("minmatchlen", 1)) {
        shortest = options.nextInteger();
      } else {
        throw CommandException.syntax();
      }
    }
    if (lengthOnly && positions) {
      throw error("If you want both the length and indexes, please just use IDX.");
    }
    // The table here takes a bit for each cell, but Redis's limit also bounds the time.
    long cells = (first.length() + 1L) * (second.length() + 1L);
    if (cells * Integer.BYTES > call.config().get(NetworkSettings.PROTO_MAX_BULK_LEN)) {
      throw error("Insufficient memory, transient memory for LCS exceeds proto-max-bulk-len");
    }
    call.reserve(cells / Byte.SIZE + (long) Integer.BYTES * second.length());
    Allowance.reserveItems(call, Math.min(first.length(), second.length()));
    List<Run> runs = runs(first, second);
    int length = runs.stream().mapToInt(Run::length).sum();
    if (positions) {
      long least = shortest;
      runs.removeIf(run -> run.length() < least);
      replyWithPositions(call.reply(), runs, withLengths, length);
    } else if (lengthOnly) {
      call.reply().integer(length);
    } else {
      call.reply().bulk(join(first, runs, length));
    }
  }

  private static Bytes read(Call call, int position) {
    Value value = call.db().read(call.arg(position));
    if (value instanceof StringValue string) {
      return string.bytes();
    }
    if (value != null) {
      throw error("The specified keys must contain string values");
    }
    return Bytes.EMPTY;
  }

  /** The runs, last first. */
  private static List<Run> runs(Bytes first, Bytes second) {
    BitSet dropsFromFirst = choices(first, second);
    List<Run> runs = new ArrayList<>();
    int i = first.length();
    int j = second.length();
    while (i > 0 && j > 0) {
      int length = 0;
      for (; i > 0 && j > 0 && first.at(i - 1) == second.at(j - 1); i--, j--) {
        length++;
      }
      if (length > 0) {
        runs.add(new Run(i, j, length));
      } else if (dropsFromFirst.get((i - 1) * second.length() + j - 1)) {
        i--;
      } else {
        j--;
      }
    }
    return runs;
  }

  /** For each pair of prefixes that end differently, whether to shorten the first. */
  private static BitSet choices(Bytes first, Bytes second) {
    BitSet choices = new BitSet(first.length() * second.length());
    int[] lengths = new int[first.isEmpty() ? 0 : second.length()];
    for (int i = 0; i < first.length(); i++) {
      int left = 0;
      int diagonal = 0;
      for (int j = 0; j < lengths.length; j++) {
        int above = lengths[j];
        if (first.at(i) == second.at(j)) {
          left = diagonal + 1;
        } else if (above > left) {
          left = above;
          choices.set(i * lengths.length + j);
        }
        lengths[j] = left;
        diagonal = above;
      }
    }
    return choices;
  }

  private static Bytes join(Bytes first, List<Run> runs, int length) {
    byte[] joined = new byte[length];
    int end = length;
    for (Run run : runs) {
      end -= run.length();
      first.slice(run.inFirst(), run.inFirst() + run.length()).copyTo(joined, end);
    }
    return Bytes.wrap(joined);
  }

  private static void replyWithPositions(
      RespWriter reply, List<Run> runs, boolean withLengths, int length) {
    reply.map(2);
    reply.bulk("matches");
    reply.array(runs.size());
    for (Run run : runs) {
      reply.array(withLengths ? 3 : 2);
      for (long start : new long[] {run.inFirst(), run.inSecond()}) {
        reply.array(2);
        reply.integer(start);
        reply.integer(start + run.length() - 1);
      }
      if (withLengths) {
        reply.integer(run.length());
      }
    }
    reply.bulk("len");
    reply.integer(length);
  }
}
