package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.StringJoiner;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Commands, keys and channels that are allowed together. A request must fit one selector whole. */
public final class Selector {
  private static final int READ = 1;
  private static final int WRITE = 2;
  private static final Bytes EVERYTHING = Bytes.of("*");

  private final CommandRules commands = new CommandRules();
  private final Map<Bytes, Integer> keys = new LinkedHashMap<>();
  private final Set<Bytes> channels = new LinkedHashSet<>();
  private boolean allKeys;
  private boolean allChannels;

  Selector(boolean allChannels) {
    this.allChannels = allChannels;
  }

  static Selector unrestricted() {
    Selector selector = new Selector(true);
    selector.allKeys = true;
    selector.commands.reset(true);
    return selector;
  }

  Selector copy() {
    Selector copy = new Selector(allChannels);
    copy.allKeys = allKeys;
    copy.keys.putAll(keys);
    copy.channels.addAll(channels);
    copy.commands.copyFrom(commands);
    return copy;
  }

  void apply(String rule, Vocabulary vocabulary) {
    String lower = Users.lower(rule);
    switch (lower) {
      case "allkeys", "~*", "resetkeys" -> {
        allKeys = !lower.equals("resetkeys");
        keys.clear();
      }
      case "allchannels", "&*", "resetchannels" -> {
        allChannels = !lower.equals("resetchannels");
        channels.clear();
      }
      case "allcommands", "+@all" -> commands.reset(true);
      case "nocommands", "-@all" -> commands.reset(false);
      default -> {
        switch (rule.charAt(0)) {
          case '~', '%' -> addKeys(rule);
          case '&' -> addChannels(rule);
          case '+', '-' -> commands.add(rule.startsWith("+"), lower.substring(1), vocabulary);
          default -> throw RuleException.syntax();
        }
      }
    }
  }

  private void addKeys(String rule) {
    if (allKeys) {
      throw afterEverything("keys", "patterns");
    }
    int tilde = rule.indexOf('~');
    int rights =
        switch (Users.lower(rule.substring(0, tilde + 1))) {
          case "~", "%rw~", "%wr~" -> READ | WRITE;
          case "%r~" -> READ;
          case "%w~" -> WRITE;
          default -> throw RuleException.syntax();
        };
    keys.merge(pattern(rule.substring(tilde + 1)), rights, (had, more) -> had | more);
    // Written out, it would read as allkeys, after which no pattern may follow.
    if (keys.getOrDefault(EVERYTHING, 0) == (READ | WRITE)) {
      allKeys = true;
      keys.clear();
    }
  }

  private void addChannels(String rule) {
    if (allChannels) {
      throw afterEverything("channels", "channels");
    }
    channels.add(pattern(rule.substring(1)));
  }

  private static Bytes pattern(String text) {
    if (!Users.isOneWord(text)) {
      throw RuleException.syntax();
    }
    return Bytes.of(text);
  }

  private static RuleException afterEverything(String kind, String items) {
    return new RuleException(
        ("Adding a pattern after the * pattern (or the 'all%s' flag) is not valid and does not have"
                + " any effect. Try 'reset%s' to start with an empty list of %s")
            .formatted(kind, kind, items));
  }

  boolean isUnrestricted() {
    return allKeys && allChannels && commands.allowsAll();
  }

  @Nullable Denial check(Request request) {
    if (!commands.allows(request)) {
      return new Denial(Denial.Reason.COMMAND, 0);
    }
    List<Bytes> words = request.words();
    for (Request.Key key : allKeys ? List.<Request.Key>of() : request.keys()) {
      if (!allowsKey(
          words.get(key.position()), (key.reads() ? READ : 0) | (key.writes() ? WRITE : 0))) {
        return new Denial(Denial.Reason.KEY, key.position());
      }
    }
    int lastChannel =
        switch (request.command()) {
          case "publish", "spublish" -> 1;
          case "subscribe", "ssubscribe", "psubscribe" -> words.size() - 1;
          default -> 0;
        };
    for (int i = 1; i <= lastChannel; i++) {
      if (!allowsChannel(words.get(i), request.command().equals("psubscribe"))) {
        return new Denial(Denial.Reason.CHANNEL, i);
      }
    }
    return null;
  }

  private boolean allowsKey(Bytes key, int needed) {
    for (Map.Entry<Bytes, Integer> pattern : keys.entrySet()) {
      if ((pattern.getValue() & needed) == needed && Glob.matches(pattern.getKey(), key)) {
        return true;
      }
    }
    return false;
  }

  boolean readsKey(Bytes key) {
    return allKeys || allowsKey(key, READ);
  }

  /** Whether one pattern covers every key that begins so. */
  boolean allowsPrefix(Bytes prefix, boolean writes) {
    int needed = writes ? READ | WRITE : READ;
    return allKeys
        || keys.entrySet().stream()
            .anyMatch(
                rule -> (rule.getValue() & needed) == needed && covers(rule.getKey(), prefix));
  }

  /** A pattern that ends in a star and matches a text matches all that begins with that text. */
  private static boolean covers(Bytes pattern, Bytes prefix) {
    // That star must not be escaped, nor lie in brackets.
    return pattern.toString().endsWith("*")
        && !pattern.toString().endsWith("\\*")
        && pattern.toString().lastIndexOf('[') <= pattern.toString().lastIndexOf(']')
        && !pattern.toString().contains("\\]")
        && Glob.matches(pattern, prefix);
  }

  boolean readsAllKeys() {
    return allKeys || (keys.getOrDefault(EVERYTHING, 0) & READ) != 0;
  }

  /** A client's pattern is allowed only if it is one of the selector's, letter for letter. */
  boolean allowsChannel(Bytes name, boolean isPattern) {
    return allChannels
        || (isPattern
            ? channels.contains(name)
            : channels.stream().anyMatch(each -> Glob.matches(each, name)));
  }

  public String describeCommands() {
    return commands.describe();
  }

  public String describeKeys() {
    StringJoiner text = new StringJoiner(" ");
    keys.forEach(
        (pattern, rights) ->
            text.add((rights == READ ? "%R~" : rights == WRITE ? "%W~" : "~") + pattern));
    return allKeys ? "~*" : text.toString();
  }

  public String describeChannels() {
    return allChannels
        ? "&*"
        : channels.stream().map(name -> "&" + name).collect(Collectors.joining(" "));
  }

  String describe() {
    return Stream.of(
            describeKeys(),
            allChannels ? "" : "resetchannels",
            describeChannels(),
            describeCommands())
        .filter(part -> !part.isEmpty())
        .collect(Collectors.joining(" "));
  }
}
