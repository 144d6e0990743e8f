package dev.vesper.config;

import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** One row of the settings table. A server's value for it is in that server's {@link Config}. */
public final class Setting<T> {
  /** What sets a row apart from an ordinary one, which works and which CONFIG SET may change. */
  public enum Trait {
    /** Fixed once the server has started. */
    IMMUTABLE,
    /** Immutable too, but CONFIG SET takes the value that it has, as a tool may send them all. */
    FIXED,
    /** CONFIG SET needs {@code enable-protected-configs}. */
    PROTECTED,
    /** A secret, kept out of messages. */
    SENSITIVE,
    /** CONFIG GET finds it by name, but not by pattern. */
    HIDDEN,
    /** CONFIG SET acts on it even if the value is the same, as when a file has new content. */
    REAPPLIED,
    /** A directive for start-up, which CONFIG does not know. */
    FILE_ONLY,
    /** Accepted, and without effect. */
    MEANINGLESS,
    /** Ignoring it would be unsafe, so only harmless values are accepted. */
    UNSUPPORTED;

    public Trait[] and(Trait... others) {
      return Stream.concat(Stream.of(this), Stream.of(others)).toArray(Trait[]::new);
    }
  }

  private final List<String> names;
  private final Syntax<T> syntax;
  private final String defaultText;
  private final String description;
  private final Set<Trait> traits = EnumSet.noneOf(Trait.class);

  /** Kept, since parsing all defaults would be much of an embedded server's start. */
  private volatile @Nullable T defaultValue;

  /** Of the name, for {@link Settings} to find the row by. */
  final int hash;

  /** The names are separated by spaces: the current one, then its aliases. */
  public Setting(
      String names, Syntax<T> syntax, String defaultText, String description, Trait... traits) {
    this.names = Syntax.words(names);
    this.hash = names.hashCode() ^ (names.hashCode() >>> 16);
    this.syntax = syntax;
    this.defaultText = defaultText;
    this.description = description;
    Collections.addAll(this.traits, traits);
    if (this.traits.contains(Trait.FIXED)) {
      this.traits.add(Trait.IMMUTABLE);
    }
  }

  public String name() {
    return names.get(0);
  }

  /** The name, then its aliases. */
  public List<String> names() {
    return names;
  }

  public String defaultText() {
    return defaultText;
  }

  public String description() {
    return description;
  }

  public boolean is(Trait trait) {
    return traits.contains(trait);
  }

  /** The value as CONFIG GET shows it. */
  public String format(T value) {
    return syntax.printer().apply(value);
  }

  public Syntax<T> syntax() {
    return syntax;
  }

  T defaultValue() {
    T value = defaultValue;
    if (value == null) {
      value = parse(defaultText);
      defaultValue = value;
    }
    return value;
  }

  public T parse(String text) {
    return syntax.parser().apply(text);
  }

  @Override
  public String toString() {
    return name();
  }
}
