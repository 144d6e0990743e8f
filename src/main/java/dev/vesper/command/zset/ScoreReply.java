package dev.vesper.command.zset;

import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.zset.ScoreSink;

/** Replies with each element that it gets. */
record ScoreReply(RespWriter reply, boolean withScores, boolean nested) implements ScoreSink {
  /** Members with their scores are pairs in RESP3, and one flat array in RESP2. */
  static ScoreReply begin(RespWriter reply, long count, boolean withScores) {
    boolean nested = withScores && reply.isResp3();
    reply.array(withScores && !nested ? 2 * count : count);
    return new ScoreReply(reply, withScores, nested);
  }

  @Override
  public void accept(byte[] array, int offset, int length, double score) {
    if (nested) {
      reply.array(2);
    }
    reply.bulk(array, offset, length);
    if (withScores) {
      reply.decimal(score);
    }
  }
}
