package dev.vesper.search.text;

import java.util.EnumMap;
import java.util.Map;
import org.jspecify.annotations.Nullable;
import org.tartarus.snowball.SnowballStemmer;

/** Snowball's stemmers, each loaded when it is first needed. For one thread. */
public final class Stemmers {
  private static final int LONGEST = 64;
  private static final int CACHED = 4096;

  private record Stemmed(Language language, String word, String stem) {}

  private final Map<Language, SnowballStemmer> loaded = new EnumMap<>(Language.class);
  private final @Nullable Stemmed[] recent = new Stemmed[CACHED];

  /** The stem of a word in lower case, which may be the word. */
  public String stem(Language language, String word) {
    if (word.length() > LONGEST) {
      return word;
    }
    int slot = word.hashCode() & (CACHED - 1);
    Stemmed known = recent[slot];
    if (known == null || known.language() != language || !known.word().equals(word)) {
      SnowballStemmer stemmer = loaded.computeIfAbsent(language, Stemmers::load);
      String stem =
          Texts.change(
              word,
              text -> {
                stemmer.setCurrent(text);
                stemmer.stem();
                return stemmer.getCurrent();
              });
      known = new Stemmed(language, word, stem);
      recent[slot] = known;
    }
    return known.stem();
  }

  private static SnowballStemmer load(Language language) {
    try {
      return Class.forName("org.tartarus.snowball.ext." + language.label() + "Stemmer")
          .asSubclass(SnowballStemmer.class)
          .getConstructor()
          .newInstance();
    } catch (ReflectiveOperationException e) {
      throw new IllegalStateException("Snowball lacks " + language.label(), e);
    }
  }
}
