package dev.vesper.acl;

import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** Which commands a selector allows. Of the rules that cover a command, the last decides. */
final class CommandRules {
  /** The subject is a command, a subcommand, a category, or a command and its first argument. */
  private record Rule(boolean allows, String subject) {
    boolean isWithin(String name) {
      return subject.equals(name) || subject.startsWith(name + "|");
    }

    boolean covers(Request request) {
      if (subject.startsWith("@")) {
        return request.isIn(subject.substring(1));
      }
      return request.command().equals(subject) || request.command().startsWith(subject + "|");
    }
  }

  /** What the rules make of one command: all of it, or only these first arguments. */
  private record Verdict(boolean allowed, List<String> firstArguments) {}

  private final List<Rule> rules = new ArrayList<>();
  private final Map<String, Verdict> verdicts = new HashMap<>();
  private boolean startsWithAll;

  void copyFrom(CommandRules other) {
    reset(other.startsWithAll);
    rules.addAll(other.rules);
  }

  void reset(boolean allowAll) {
    startsWithAll = allowAll;
    rules.clear();
    verdicts.clear();
  }

  void add(boolean allows, String subject, Vocabulary vocabulary) {
    boolean known =
        subject.startsWith("@")
            ? vocabulary.isCategory(subject.substring(1))
            : vocabulary.isCommand(subject);
    if (!known && !(allows && isFirstArgument(subject, vocabulary))) {
      throw new RuleException("Unknown command or category name in ACL");
    }
    rules.removeIf(rule -> rule.isWithin(subject));
    rules.add(new Rule(allows, subject));
    verdicts.clear();
  }

  private static boolean isFirstArgument(String subject, Vocabulary vocabulary) {
    int bar = subject.lastIndexOf('|');
    String command = subject.substring(0, Math.max(0, bar));
    if (!vocabulary.isCommand(command)) {
      return false;
    } else if (command.contains("|")) {
      throw new RuleException("Allowing first-arg of a subcommand is not supported");
    } else if (bar == subject.length() - 1 || !Users.isOneWord(subject)) {
      throw RuleException.syntax();
    }
    return !vocabulary.hasSubcommands(command);
  }

  boolean allowsAll() {
    return startsWithAll && rules.stream().allMatch(Rule::allows);
  }

  boolean allows(Request request) {
    Verdict verdict = verdicts.computeIfAbsent(request.command(), name -> judge(request));
    return verdict.allowed()
        || (request.words().size() > 1
            && verdict.firstArguments().stream().anyMatch(request.words().get(1)::is));
  }

  private Verdict judge(Request request) {
    String prefix = request.command() + "|";
    boolean allowed = startsWithAll;
    List<String> firstArguments = new ArrayList<>();
    for (Rule rule : rules) {
      if (rule.covers(request)) {
        allowed = rule.allows();
        firstArguments.clear();
      } else if (rule.allows() && rule.subject().startsWith(prefix)) {
        firstArguments.add(rule.subject().substring(prefix.length()));
      }
    }
    return new Verdict(allowed || request.isOpenToAll(), firstArguments);
  }

  String describe() {
    StringBuilder text = new StringBuilder(startsWithAll ? "+@all" : "-@all");
    rules.forEach(rule -> text.append(rule.allows() ? " +" : " -").append(rule.subject()));
    return text.toString();
  }
}
