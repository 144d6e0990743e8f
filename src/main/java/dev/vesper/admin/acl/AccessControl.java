package dev.vesper.admin.acl;

import dev.vesper.acl.DenialLog;
import dev.vesper.acl.User;
import dev.vesper.acl.UserDefinitions;
import dev.vesper.acl.Users;
import dev.vesper.acl.Vocabulary;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import dev.vesper.command.CommandTable;
import dev.vesper.config.Config;
import dev.vesper.config.Directive;
import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import dev.vesper.config.settings.AccessSettings;
import dev.vesper.engine.client.Clients;
import dev.vesper.pubsub.PubSub;
import dev.vesper.session.Session;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** Sets up a server's users from its settings, and keeps its clients in step with them. */
public final class AccessControl {
  private final Config config;
  private final Clients clients;
  private final PubSub pubSub;
  private final Users users;
  private final Vocabulary vocabulary;
  private final CommandTable commands;

  /** Declares the ACL command. Until {@link #start}, everyone may do everything. */
  public AccessControl(
      Config config, CommandTable commands, Clients clients, PubSub pubSub, DenialLog log) {
    this.config = config;
    this.commands = commands;
    this.clients = clients;
    this.pubSub = pubSub;
    this.users = clients.sessions().users();
    this.vocabulary = new TableVocabulary(commands, config);
    new AclCommands(this, commands, users, log).register();
  }

  /**
   * Applies {@code requirepass}, {@code rename-command} and the {@code user} lines, once the
   * command table is complete.
   *
   * @throws StartupException if a line is refused
   */
  public void start() {
    for (Directive line : config.given(AccessSettings.RENAME_COMMAND)) {
      rename(line);
    }

    requirePassword(users);
    config.onChange(AccessSettings.REQUIREPASS, () -> requirePassword(users));
    UserDefinitions definitions = new UserDefinitions(users, vocabulary);
    for (Directive line : config.given(AccessSettings.USER)) {
      if (!config.get(AccessSettings.ACLFILE).isEmpty()) {
        throw new StartupException(
            line.origin() + ": give users either in aclfile or in user lines, not in both");
      }
      List<Bytes> words =
          Objects.requireNonNullElse(Words.split(Text.encode(line.value())), List.of());
      definitions.define(line.origin(), words.stream().map(Bytes::toString).toList());
    }
    String faults = definitions.faults();
    if (faults != null) {
      throw new StartupException(faults);
    }
  }

  private void rename(Directive line) {
    List<Bytes> words = Words.split(Text.encode(line.value()));
    try {
      if (words == null || words.isEmpty() || words.size() % 2 != 0) {
        throw new IllegalArgumentException(
            "give a command and its new name, or \"\" to disable it");
      }
      for (int i = 0; i < words.size(); i += 2) {
        commands.renames().add(words.get(i), words.get(i + 1));
      }
    } catch (IllegalArgumentException e) {
      throw new StartupException(line.origin() + ": rename-command: " + e.getMessage(), e);
    }
  }

  private void requirePassword(Users target) {
    String password = config.get(AccessSettings.REQUIREPASS);
    target.set(
        Users.DEFAULT,
        List.of("resetpass", password.isEmpty() ? "nopass" : ">" + Text.encode(password)),
        vocabulary);
  }

  /**
   * Replaces all users with an ACL file's. Returns its faults, if any, and then changes nothing.
   */
  public @Nullable String load(String file, Bytes content) {
    Users draft = new Users();
    // A file that leaves out the default user must not open a server that has a password.
    requirePassword(draft);
    UserDefinitions definitions = new UserDefinitions(draft, vocabulary);
    definitions.readFile(file, Text.encode(Text.decodeFile(content.toArray())).toString());
    if (definitions.faults() == null) {
      users.replaceWith(draft);
      closeOusted();
    }
    return definitions.faults();
  }

  /** A line for each user. */
  public List<Bytes> describe() {
    return users.all().stream().map(user -> Bytes.of(user.describe())).toList();
  }

  void set(String name, List<String> rules) {
    users.set(name, rules, vocabulary);
    closeOusted();
  }

  /** Closes the clients whose user is gone, or may no longer hear a channel of theirs. */
  void closeOusted() {
    for (Session session : clients.sessions().all().stream().filter(this::isOusted).toList()) {
      clients.end(session, session.isReplying() ? Session.State.CLOSED : Session.State.ABORTED);
    }
  }

  private boolean isOusted(Session session) {
    User user = session.user();
    if (user == null) {
      return false;
    }

    return !user.equals(users.find(user.name()))
        || (session.isSubscribed()
            && !(allowsAll(user, pubSub.channels().namesOf(session), false)
                && allowsAll(user, pubSub.shardChannels().namesOf(session), false)
                && allowsAll(user, pubSub.patterns().namesOf(session), true)));
  }

  private static boolean allowsAll(User user, List<Bytes> names, boolean arePatterns) {
    return names.stream().allMatch(name -> user.allowsChannel(name, arePatterns));
  }

  /** Makes a user what a line of {@link #describe} says, or removes it if the line is empty. */
  public void adopt(String name, String line) {
    if (line.isEmpty()) {
      users.remove(name);
    } else {
      UserDefinitions definitions = new UserDefinitions(users, vocabulary);
      definitions.readFile("cluster", line);
      if (definitions.faults() != null) {
        // Rules that this version cannot follow must not leave the user with its older ones.
        users.set(name, List.of("reset"), vocabulary);
      }
    }
    closeOusted();
  }
}
