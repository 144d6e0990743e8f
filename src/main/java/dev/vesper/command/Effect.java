package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;

/** Builds the words of an effect. */
public final class Effect {
  /** Who an effect is for. */
  public enum Audience {
    ALL,
    LOG,
    REPLICAS,
    NOBODY;

    public boolean includes(Audience sink) {
      return this == ALL || this == sink;
    }

    /** Those who are in both. */
    public Audience and(Audience other) {
      return includes(other) ? other : other.includes(this) ? this : NOBODY;
    }
  }

  private final List<Bytes> words = new ArrayList<>();

  private Effect() {}

  public static Effect of(String command) {
    return new Effect().and(command);
  }

  public static Effect of(List<Bytes> words) {
    return of(words.get(0).toString()).and(words.subList(1, words.size()));
  }

  public Effect and(Bytes word) {
    words.add(word);
    return this;
  }

  public Effect and(String word) {
    return and(Bytes.of(word));
  }

  public Effect and(long number) {
    return and(Bytes.of(number));
  }

  public Effect and(List<Bytes> more) {
    words.addAll(more);
    return this;
  }

  public List<Bytes> words() {
    return words;
  }

  /** See {@link Call#effect}. */
  public void emit(Call call) {
    call.effect(words.toArray(new Bytes[0]));
  }
}
