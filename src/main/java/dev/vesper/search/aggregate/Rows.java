package dev.vesper.search.aggregate;

import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.result.Replies;
import java.util.List;

/** The result of FT.AGGREGATE, and how much of it has been read. */
final class Rows {
  final long weight;

  private final long total;
  private final List<List<?>> rows;
  private final List<Object> warnings;
  private int read;

  Rows(long total, List<List<?>> rows, List<Object> warnings, long weight) {
    this.total = total;
    this.rows = rows;
    this.warnings = warnings;
    this.weight = weight;
  }

  /** Writes the next rows. Tells whether there were as many as asked for. */
  boolean write(RespWriter out, int most) {
    List<List<?>> page = rows.subList(read, read + Math.min(most, rows.size() - read));
    Replies.results(
        out,
        read > 0 && page.isEmpty() ? 0 : total,
        page,
        1,
        warnings,
        row -> Replies.fields(out, row));
    read += page.size();
    return page.size() == most;
  }
}
