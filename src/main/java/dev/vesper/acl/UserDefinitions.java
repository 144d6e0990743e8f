package dev.vesper.acl;

import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Reads users from an ACL file or from {@code user} lines, and gathers the faults. */
public final class UserDefinitions {
  private static final int MOST_FAULTS = 20;

  /** In UTF-8, as text copied from a web page has it. */
  private static final String NO_BREAK_SPACE = "\302\240";

  private final Users users;
  private final Vocabulary vocabulary;
  private final Set<String> defined = new HashSet<>();
  private final List<String> faults = new ArrayList<>();

  /** The users are a draft, to be dropped if there are faults. */
  public UserDefinitions(Users users, Vocabulary vocabulary) {
    this.users = users;
    this.vocabulary = vocabulary;
  }

  public void readFile(String file, String text) {
    int number = 0;
    for (String line : text.lines().toList()) {
      String origin = file + ":" + ++number;
      List<String> words = Users.words(line);
      if (words.size() > 1 && words.get(0).equals("user")) {
        define(origin, words.subList(1, words.size()));
      } else if (!words.isEmpty() && !words.get(0).startsWith("#")) {
        faults.add(
            origin
                + " should start with user keyword followed by the username"
                + (line.contains(NO_BREAK_SPACE) ? ", and has a no-break space" : ""));
      }
    }
  }

  /** The words are a name and its rules. */
  public void define(String origin, List<String> words) {
    if (words.isEmpty()) {
      faults.add(origin + ": user needs a name");
    } else if (!defined.add(source(origin) + " " + words.get(0))) {
      faults.add(origin + ": Duplicate user '" + words.get(0) + "' found");
    } else {
      try {
        users.set(
            words.get(0),
            Stream.concat(Stream.of("reset"), words.stream().skip(1)).toList(),
            vocabulary);
      } catch (RuleException e) {
        faults.add(origin + ": " + e.reason());
      }
    }
  }

  /** A later file may define a user again, as CONFIG REWRITE does with those of an include. */
  private static String source(String origin) {
    return origin.substring(0, origin.lastIndexOf(':') + 1);
  }

  /** The first faults, or null if there are none. */
  public @Nullable String faults() {
    return faults.isEmpty()
        ? null
        : faults.stream().limit(MOST_FAULTS).collect(Collectors.joining(". ", "", "."));
  }
}
