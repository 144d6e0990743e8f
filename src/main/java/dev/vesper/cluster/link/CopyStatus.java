package dev.vesper.cluster.link;

import io.vertx.core.json.JsonArray;

/**
 * What a storage node of a replicated cluster says of its copy.
 *
 * @param process new at each start
 * @param epoch the latest of its shard that it has stored, and so the one that this is about
 * @param offset how far its data goes, while the shard has no primary
 * @param leaving whether it is about to stop
 */
public record CopyStatus(
    String process, long epoch, Standing standing, long offset, boolean leaving) {

  /** What the copy is good for. */
  public enum Standing {
    /** It is loading, or cannot write its log. */
    UNABLE,
    /** It may lack writes that it has acknowledged. */
    DOUBTFUL,
    INTACT,
    /** It is the primary, and does not serve. */
    LEADING,
    SERVING
  }

  public boolean leads() {
    return standing == Standing.LEADING || standing == Standing.SERVING;
  }

  JsonArray toJson() {
    return JsonArray.of(process, epoch, standing.name(), offset, leaving);
  }

  static CopyStatus fromJson(JsonArray json) {
    return new CopyStatus(
        json.getString(0),
        json.getLong(1),
        Standing.valueOf(json.getString(2)),
        json.getLong(3),
        json.getBoolean(4));
  }
}
