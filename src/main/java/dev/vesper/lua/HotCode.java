package dev.vesper.lua;

import dev.vesper.memory.Meter;
import java.lang.invoke.MethodHandles;
import java.lang.ref.WeakReference;
import java.util.ArrayDeque;
import java.util.Deque;

/**
 * Has the functions and loops that run most translated to JVM bytecode, and keeps count of that.
 *
 * <p>A translation is a hidden class to which only its prototype refers, so the JVM unloads it with
 * the script, or once it has had to make room. Without ASM, or without memory, all is interpreted.
 */
public final class HotCode {
  /** Translating, and the JVM's compiling after it, pay only for code that runs very often. */
  public static final int USUAL_THRESHOLD = 400_000;

  static final int MOST_TRANSLATIONS = 256;

  /** Of a longer function only the loops are translated. */
  private static final int MOST_INSTRUCTIONS = 150;

  /** About what the JVM keeps of a class, its profile and its machine code. */
  private static final int BYTES_PER_CLASS = 4096;

  private static final int BYTES_PER_INSTRUCTION = 512;

  /** How many times as long code waits once it has lost its place, so that many take few turns. */
  private static final int PATIENCE = 100;

  private record Entry(WeakReference<Prototype> prototype, int weight) {}

  private final Meter meter;
  private final int threshold;
  private final Deque<Entry> entries = new ArrayDeque<>();
  private boolean unavailable;

  /** Code is hot when so many of its instructions have been interpreted. */
  public HotCode(Meter meter, int threshold) {
    this.meter = meter;
    this.threshold = threshold;
  }

  /** Drops all translations. Code that is still in use will be translated again. */
  public void clear() {
    while (!entries.isEmpty()) {
      dropOldest(0);
    }
  }

  /** Notes that the instructions between these places, a loop or all, are about to run. */
  void warm(Prototype prototype, int from, int to) {
    if (prototype.translationAt(from) == null) {
      prototype.heat += (to - from) / Op.WIDTH;
      if (prototype.heat >= threshold) {
        prototype.heat = 0;
        boolean whole = prototype.code.length <= MOST_INSTRUCTIONS * Op.WIDTH;
        translate(prototype, whole ? 0 : from, whole ? prototype.code.length : to);
      }
    }
  }

  private void translate(Prototype prototype, int from, int to) {
    int size = (to - from) / Op.WIDTH;
    int weight = BYTES_PER_CLASS + size * BYTES_PER_INSTRUCTION;
    if (unavailable || size > MOST_INSTRUCTIONS || !meter.tryReserve(weight)) {
      return;
    }
    if (entries.size() == MOST_TRANSLATIONS) {
      dropOldest(patience());
    }
    if (install(prototype, from, to)) {
      entries.add(new Entry(new WeakReference<>(prototype), weight));
    } else {
      meter.release(weight);
      prototype.heat = patience();
    }
  }

  private boolean install(Prototype prototype, int from, int to) {
    try {
      Translator translator = new Translator(prototype, from, to);
      byte[] classFile = translator.classFile();
      if (classFile != null) {
        Class<?> type = MethodHandles.lookup().defineHiddenClass(classFile, true).lookupClass();
        Translation translation = (Translation) type.getDeclaredConstructor().newInstance();
        for (int entrance : translator.entrances()) {
          prototype.setTranslation(entrance, translation);
        }
      }
      return classFile != null;
    } catch (NoClassDefFoundError
        | IncompatibleClassChangeError
        | IllegalArgumentException
        | ReflectiveOperationException e) {
      // ASM is optional, and an application may bring one that is too old.
      unavailable = true;
      return false;
    }
  }

  private long patience() {
    return -PATIENCE * (long) threshold;
  }

  private void dropOldest(long heat) {
    Entry oldest = entries.remove();
    meter.release(oldest.weight());
    Prototype prototype = oldest.prototype().get();
    if (prototype != null) {
      prototype.dropTranslations();
      prototype.heat = heat;
    }
  }
}
