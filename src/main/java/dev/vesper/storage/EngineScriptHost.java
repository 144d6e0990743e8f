package dev.vesper.storage;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.engine.ServerClock;
import dev.vesper.engine.check.Authorizer;
import dev.vesper.engine.check.CommandCheck;
import dev.vesper.engine.check.Gates;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.write.Shard;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.script.ScriptHost;
import dev.vesper.session.Session;
import org.jspecify.annotations.Nullable;

/** Gives scripts what they need of the engine, which is above them. */
record EngineScriptHost(
    Gates gates,
    CommandCheck check,
    Authorizer authorizer,
    Shard shard,
    ServerClock time,
    Statistics statistics)
    implements ScriptHost {
  @Override
  public boolean isStale() {
    return gates.isStale();
  }

  @Override
  public @Nullable ErrorReply writeRefusal(Session session, boolean addsData) {
    return check.writeRefusal(session, addsData);
  }

  @Override
  public boolean allows(Session session, Command command, Bytes[] words) {
    return authorizer.allows(session, command, words);
  }

  @Override
  public boolean hasChangedNothing() {
    return shard.writes().hasChangedNothing();
  }

  @Override
  public void librariesChanged() {
    shard.changedBesideKeys();
  }

  @Override
  public long stopwatchMillis() {
    return time.stopwatch().millis();
  }

  @Override
  public void countError(ErrorReply error) {
    statistics.countError(error);
  }

  @Override
  public void countFailure(Command command) {
    statistics.of(command).countFailure();
  }

  @Override
  public void countEviction() {
    statistics.count(Statistics.Counter.EVICTED_SCRIPTS, 1);
  }
}
