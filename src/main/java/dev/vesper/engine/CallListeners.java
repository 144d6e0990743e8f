package dev.vesper.engine;

import dev.vesper.command.Call;
import java.util.stream.Stream;

/** Those who watch commands run. */
public final class CallListeners {
  /** Replaced, never changed, since a listener may leave while it is being told. */
  private CallListener[] all = {};

  public void add(CallListener listener) {
    all =
        Stream.concat(Stream.of(all), Stream.of(listener)).distinct().toArray(CallListener[]::new);
  }

  public void remove(CallListener listener) {
    all = Stream.of(all).filter(each -> !each.equals(listener)).toArray(CallListener[]::new);
  }

  void started(Call call) {
    for (CallListener listener : all) {
      listener.started(call);
    }
  }

  void finished(Call call, long nanos) {
    for (CallListener listener : all) {
      listener.finished(call, nanos);
    }
  }

  void settled() {
    for (CallListener listener : all) {
      listener.settled();
    }
  }
}
