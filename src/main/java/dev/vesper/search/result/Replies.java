package dev.vesper.search.result;

import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.expr.Values;
import java.util.List;
import java.util.function.Consumer;

/** What the replies of FT.SEARCH and FT.AGGREGATE share. */
public final class Replies {
  private Replies() {}

  /** In RESP2 each result has so many elements. In RESP3 it is one map. */
  public static <T> void results(
      RespWriter out,
      long total,
      List<T> results,
      int width,
      List<Object> warnings,
      Consumer<T> each) {
    if (!out.isResp3()) {
      out.array(1 + (long) results.size() * width);
      out.integer(total);
      results.forEach(each);
      return;
    }
    out.map(5);
    name(out, "attributes").array(0);
    name(out, "format").status("STRING");
    name(out, "results").array(results.size());
    for (T result : results) {
      out.map(width + 1);
      each.accept(result);
      name(out, "values").array(0);
    }
    name(out, "total_results").integer(total);
    name(out, "warning").array(warnings.size());
    warnings.forEach(warning -> out.status(Values.text(warning)));
  }

  /** Begins an element of a result, which only RESP3 names. */
  public static RespWriter name(RespWriter out, String name) {
    if (out.isResp3()) {
      out.status(name);
    }
    return out;
  }

  /** Names, each with its value after it. */
  public static void fields(RespWriter out, List<?> pairs) {
    name(out, "extra_attributes").map(pairs.size() / 2);
    pairs.subList(0, pairs.size() & -2).forEach(each -> Values.write(each, out));
  }
}
