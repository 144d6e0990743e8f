package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import java.util.ArrayList;
import java.util.List;
import java.util.StringJoiner;
import org.jspecify.annotations.Nullable;

/** A user. Sessions point to it, so they see a change of its rules at once. */
public final class User {
  private final String name;
  private final Passwords passwords = new Passwords();

  /** The root selector, and then those in parentheses. */
  private final List<Selector> selectors = new ArrayList<>();

  private boolean enabled;
  private boolean skipsSanitizing;
  private boolean unrestricted;

  /** A user that may do nothing. */
  User(String name, boolean allChannels) {
    this.name = name;
    selectors.add(new Selector(allChannels));
  }

  /** A user that needs no password and may do everything. */
  static User open(String name) {
    User user = new User(name, true);
    user.selectors.set(0, Selector.unrestricted());
    user.passwords.reset(true);
    user.enabled = true;
    user.unrestricted = true;
    return user;
  }

  void copyFrom(User other) {
    passwords.copyFrom(other.passwords);
    selectors.clear();
    other.selectors.forEach(selector -> selectors.add(selector.copy()));
    enabled = other.enabled;
    skipsSanitizing = other.skipsSanitizing;
    unrestricted = other.unrestricted;
  }

  /** Applies all the rules, or none. */
  void apply(List<String> rules, Vocabulary vocabulary) {
    User draft = new User(name, false);
    draft.copyFrom(this);
    for (String rule : joinSelectors(rules)) {
      try {
        draft.applyOne(rule, vocabulary);
      } catch (RuleException e) {
        throw new RuleException(rule, e);
      }
    }
    draft.unrestricted = draft.selectors.stream().anyMatch(Selector::isUnrestricted);
    copyFrom(draft);
  }

  /** A selector may come as one word or as several. */
  private static List<String> joinSelectors(List<String> words) {
    List<String> rules = new ArrayList<>();
    for (int first = 0, last = 0; first < words.size(); first = ++last) {
      while (words.get(first).startsWith("(") && !words.get(last).endsWith(")")) {
        if (++last == words.size()) {
          throw new RuleException(
              "Unmatched parenthesis in acl selector starting at '" + words.get(first) + "'.");
        }
      }
      rules.add(String.join(" ", words.subList(first, last + 1)));
    }
    return rules;
  }

  private void applyOne(String rule, Vocabulary vocabulary) {
    switch (Users.lower(rule)) {
      case "" -> {}
      case "on" -> enabled = true;
      case "off" -> enabled = false;
      case "sanitize-payload" -> skipsSanitizing = false;
      case "skip-sanitize-payload" -> skipsSanitizing = true;
      case "nopass" -> passwords.reset(true);
      case "resetpass" -> passwords.reset(false);
      case "clearselectors" -> selectors.subList(1, selectors.size()).clear();
      case "reset" -> copyFrom(new User(name, vocabulary.opensChannels()));
      default -> {
        switch (rule.charAt(0)) {
          case '>', '<', '#', '!' -> passwords.apply(rule);
          case '(' -> addSelector(rule.substring(1, rule.length() - 1), vocabulary);
          default -> selectors.get(0).apply(rule, vocabulary);
        }
      }
    }
  }

  private void addSelector(String rules, Vocabulary vocabulary) {
    Selector selector = new Selector(vocabulary.opensChannels());
    Users.words(rules).forEach(rule -> selector.apply(rule, vocabulary));
    selectors.add(selector);
  }

  public String name() {
    return name;
  }

  /** Whether no request needs checking. */
  public boolean isUnrestricted() {
    return unrestricted;
  }

  public boolean isEnabled() {
    return enabled;
  }

  public boolean needsPassword() {
    return !passwords.takesAny();
  }

  public boolean accepts(Bytes password) {
    return passwords.accepts(password) && enabled;
  }

  /** Null if a selector allows the request. */
  public @Nullable Denial check(Request request) {
    Denial furthest = null;
    for (Selector selector : selectors) {
      Denial denial = selector.check(request);
      if (denial == null) {
        return null;
      } else if (furthest == null || denial.compareTo(furthest) > 0) {
        furthest = denial;
      }
    }
    return furthest;
  }

  /** Whether the request may go on to read keys that it does not name. */
  public boolean readsAllKeys(Request request) {
    return selectors.stream().anyMatch(each -> each.readsAllKeys() && each.check(request) == null);
  }

  public boolean readsKey(Bytes key) {
    return selectors.stream().anyMatch(each -> each.readsKey(key));
  }

  /** Whether the user may read, and perhaps write, every key that begins so. */
  public boolean allowsPrefix(Bytes prefix, boolean writes) {
    return selectors.stream().anyMatch(each -> each.allowsPrefix(prefix, writes));
  }

  public boolean allowsChannel(Bytes channel, boolean isPattern) {
    return selectors.stream().anyMatch(each -> each.allowsChannel(channel, isPattern));
  }

  public List<String> flags() {
    List<String> flags = new ArrayList<>(List.of(enabled ? "on" : "off"));
    if (passwords.takesAny()) {
      flags.add("nopass");
    }
    flags.add(skipsSanitizing ? "skip-sanitize-payload" : "sanitize-payload");
    return flags;
  }

  public List<String> passwordHashes() {
    return passwords.hashes();
  }

  /** The root selector comes first. */
  public List<Selector> selectors() {
    return List.copyOf(selectors);
  }

  /** The line that makes this user again. */
  public String describe() {
    StringJoiner line = new StringJoiner(" ").add("user").add(name);
    flags().forEach(line::add);
    passwordHashes().forEach(hash -> line.add("#" + hash));
    line.add(selectors.get(0).describe());
    selectors.stream().skip(1).forEach(selector -> line.add("(" + selector.describe() + ")"));
    return line.toString();
  }
}
