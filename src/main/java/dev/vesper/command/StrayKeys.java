package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;

/**
 * The stored keys that are other nodes', as some are while slots move. Clients must not see them.
 */
public final class StrayKeys {
  /** Knows of some. */
  public interface Source {
    boolean hasStrays();

    boolean owns(Bytes key);
  }

  private final List<Source> sources = new ArrayList<>();

  public void add(Source source) {
    sources.add(source);
  }

  public boolean exist() {
    return sources.stream().anyMatch(Source::hasStrays);
  }

  public boolean contains(Bytes key) {
    for (int i = 0; i < sources.size(); i++) {
      if (sources.get(i).hasStrays() && !sources.get(i).owns(key)) {
        return true;
      }
    }
    return false;
  }
}
