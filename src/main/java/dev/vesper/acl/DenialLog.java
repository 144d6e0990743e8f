package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.List;

/** The latest refusals, newest first. Those that repeat within a minute share an entry. */
public final class DenialLog {
  private static final long GROUP_MILLIS = 60_000;
  private static final int MOST_COMPARED = 10;

  /** Anyone can make entries by failing to sign in, so they must stay small. */
  private static final int LONGEST_TEXT = 4096;

  /** What was refused, to whom, and whether at the top level, in a transaction or in a script. */
  public record Event(Denial.Reason reason, String context, String object, String username) {
    public static String text(Bytes word) {
      return word.slice(0, Math.min(word.length(), LONGEST_TEXT)).toString();
    }
  }

  /** The client is the last one that it happened to. */
  public record Entry(
      long id, Event event, long count, String client, long createdAt, long updatedAt) {}

  private final Deque<Entry> entries = new ArrayDeque<>();
  private long nextId;

  public void add(Event event, String client, long now) {
    Iterator<Entry> recent = entries.iterator();
    for (int i = 0; i < MOST_COMPARED && recent.hasNext(); i++) {
      Entry old = recent.next();
      if (old.event().equals(event) && Math.abs(now - old.updatedAt()) <= GROUP_MILLIS) {
        recent.remove();
        entries.addFirst(new Entry(old.id(), event, old.count() + 1, client, old.createdAt(), now));
        return;
      }
    }
    entries.addFirst(new Entry(nextId++, event, 1, client, now, now));
  }

  public void trim(long length) {
    while (entries.size() > length) {
      entries.removeLast();
    }
  }

  public List<Entry> latest(long count) {
    return entries.stream().limit(count).toList();
  }
}
