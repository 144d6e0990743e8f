package dev.vesper.engine.check;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Command;
import dev.vesper.command.NestedCalls;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** All interceptors as one. A single server usually has none. */
public final class Interceptors implements Interceptor {
  private final List<Interceptor> all = new ArrayList<>();

  /** It is asked before any that was added earlier. */
  public void add(Interceptor interceptor) {
    all.add(0, interceptor);
  }

  public boolean isEmpty() {
    return all.isEmpty();
  }

  @Override
  public Verdict intercept(Session session, @Nullable Command command, Bytes[] args) {
    Verdict verdict = Verdict.HERE;
    for (int i = 0; i < all.size() && verdict == Verdict.HERE; i++) {
      verdict = all.get(i).intercept(session, command, args);
    }
    return verdict;
  }

  @Override
  public boolean mayEnd(Session session) {
    return all.stream().allMatch(each -> each.mayEnd(session));
  }

  @Override
  public void unblock(Session session, @Nullable ErrorReply error) {
    all.forEach(each -> each.unblock(session, error));
  }

  @Override
  public @Nullable ErrorReply scriptRefusal(
      NestedCalls.Script script, Command command, Bytes[] args) {
    ErrorReply refusal = null;
    for (int i = 0; i < all.size() && refusal == null; i++) {
      refusal = all.get(i).scriptRefusal(script, command, args);
    }
    return refusal;
  }
}
