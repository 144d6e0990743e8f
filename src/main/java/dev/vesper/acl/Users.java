package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** A server's users. The default one is always among them. */
public final class Users {
  public static final String DEFAULT = "default";

  private static final Pattern WORD = Pattern.compile("\\S+");

  private final User defaultUser = User.open(DEFAULT);
  private final Map<String, User> byName = new TreeMap<>(Map.of(DEFAULT, defaultUser));

  public User defaultUser() {
    return defaultUser;
  }

  /** Whether a client is the default user without signing in. */
  public boolean isOpen() {
    return defaultUser.isEnabled() && !defaultUser.needsPassword();
  }

  public @Nullable User find(String name) {
    return byName.get(name);
  }

  /** In the order of their names. */
  public List<User> all() {
    return List.copyOf(byName.values());
  }

  /** Makes or changes a user. After a {@link RuleException} nothing has changed. */
  public void set(String name, List<String> rules, Vocabulary vocabulary) {
    if (!isOneWord(name)) {
      throw new RuleException("Usernames can't contain spaces or null characters");
    }
    User user = byName.getOrDefault(name, new User(name, vocabulary.opensChannels()));
    user.apply(rules, vocabulary);
    byName.put(name, user);
  }

  /** Whoever still holds the user is left with no permissions. */
  public boolean remove(String name) {
    User user = name.equals(DEFAULT) ? null : byName.remove(name);
    if (user != null) {
      user.copyFrom(new User(name, false));
    }
    return user != null;
  }

  /** Takes over the others' names and rules. A user that stays keeps its sessions. */
  public void replaceWith(Users others) {
    all().stream().map(User::name).filter(name -> others.find(name) == null).forEach(this::remove);
    for (User user : others.all()) {
      byName.computeIfAbsent(user.name(), name -> new User(name, false)).copyFrom(user);
    }
  }

  static List<String> words(String text) {
    return WORD.matcher(text).results().map(MatchResult::group).toList();
  }

  static boolean isOneWord(String text) {
    return text.chars().noneMatch(c -> c == 0 || c == ' ' || (c >= '\t' && c <= '\r'));
  }

  /** Only ASCII has letter case here, as the other characters stand for bytes. */
  static String lower(String text) {
    StringBuilder lower = new StringBuilder(text.length());
    text.chars().forEach(c -> lower.append((char) Bytes.lower(c)));
    return lower.toString();
  }
}
