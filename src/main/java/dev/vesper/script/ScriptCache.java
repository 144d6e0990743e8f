package dev.vesper.script;

import dev.vesper.bytes.Bytes;
import dev.vesper.memory.OverBudgetException;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/** The scripts, by digest and also by body, which saves EVAL from computing a digest each time. */
final class ScriptCache {
  /** Of those that only EVAL has brought. What SCRIPT LOAD has stays until a flush. */
  private static final int MOST_EVICTABLE = 500;

  private final Runnable onEviction;
  private final CodeMemory memory;
  private final Runner runner;
  private final Map<Bytes, Script> byBody = new HashMap<>();
  private final Map<Bytes, Script> bySha = new HashMap<>();
  private final Set<Script> evictable = new HashSet<>();
  private long uses;
  private long sourceBytes;

  ScriptCache(Runnable onEviction, CodeMemory memory, Runner runner) {
    this.memory = memory;
    this.runner = runner;
    this.onEviction = onEviction;
  }

  int size() {
    return bySha.size();
  }

  long sourceBytes() {
    return sourceBytes;
  }

  /** By its digest, in either letter case. */
  @Nullable Script find(Bytes sha) {
    Script script = bySha.get(sha);
    return script != null ? script : bySha.get(Bytes.of(sha.toString().toLowerCase(Locale.ROOT)));
  }

  /** The script with this body, which may be evicted later if it is new. */
  Script borrow(Bytes body) {
    Script script = byBody.get(body);
    if (script == null) {
      script = add(body);
      if (evictable.size() == MOST_EVICTABLE) {
        evictOldest();
      }
      evictable.add(script);
    }
    return script;
  }

  /** The script with this body, which stays. */
  Script keep(Bytes body) {
    Script script = byBody.get(body);
    evictable.remove(script);
    return script == null ? add(body) : script;
  }

  List<Bytes> keptBodies() {
    return byBody.values().stream()
        .filter(each -> !evictable.contains(each))
        .map(each -> each.body)
        .toList();
  }

  void touch(Script script) {
    script.lastUse = ++uses;
  }

  void clear() {
    byBody.clear();
    bySha.clear();
    evictable.clear();
    memory.clear();
    runner.dropTranslations();
    sourceBytes = 0;
  }

  private Script add(Bytes body) {
    while (!memory.hasRoom(body) && !evictable.isEmpty()) {
      evictOldest();
    }
    if (!memory.hasRoom(body)) {
      throw new OverBudgetException();
    }
    Script script = new Script(body.copy(), runner.sandbox());
    memory.add(body);
    byBody.put(script.body, script);
    bySha.put(Bytes.of(script.sha), script);
    sourceBytes += body.length();
    return script;
  }

  private void evictOldest() {
    Script script = Collections.min(evictable, Comparator.comparingLong(each -> each.lastUse));
    memory.remove(script.body);
    evictable.remove(script);
    byBody.remove(script.body);
    bySha.remove(Bytes.of(script.sha));
    sourceBytes -= script.body.length();
    onEviction.run();
  }
}
