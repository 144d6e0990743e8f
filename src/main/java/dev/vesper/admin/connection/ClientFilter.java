package dev.vesper.admin.connection;

import static dev.vesper.command.CommandException.error;

import dev.vesper.acl.User;
import dev.vesper.acl.Users;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.config.settings.GeneralSettings;
import dev.vesper.engine.client.ClientLine;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.function.ToLongFunction;
import java.util.stream.IntStream;

/** Which connections CLIENT KILL and CLIENT LIST mean. */
final class ClientFilter {
  private ClientFilter() {}

  static Predicate<Session> atAddress(Bytes address) {
    return session -> session.peer().remote().equals(address.toString());
  }

  static Predicate<Session> ofType(Bytes type) {
    if (type.is("normal") || type.is("pubsub")) {
      return session ->
          session.details().role() == ClientDetails.Role.NORMAL
              && session.isSubscribed() == type.is("pubsub");
    }
    boolean master = type.is("master") || type.is("primary");
    if (master || type.is("replica") || type.is("slave")) {
      ClientDetails.Role role = master ? ClientDetails.Role.MASTER : ClientDetails.Role.REPLICA;
      return session -> session.details().role() == role;
    }
    throw error("Unknown client type '" + CommandException.clip(type) + "'");
  }

  /** The connections that pass all the filters after the subcommand. */
  static Predicate<Session> parse(Call call, Users users, boolean skipsCaller) {
    List<Predicate<Session>> filters = new ArrayList<>();
    boolean skipMe = skipsCaller;
    Set<Long> ids = new HashSet<>();
    Set<Long> otherIds = new HashSet<>();
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("skipme", 1)) {
        skipMe = options.take("yes");
        if (!skipMe && !options.take("no")) {
          throw CommandException.syntax();
        }
      } else if (options.take("id", 1)) {
        takeIds(call, options, ids);
      } else if (options.take("not-id", 1)) {
        takeIds(call, options, otherIds);
      } else {
        String name = CommandException.clip(options.next()).toLowerCase(Locale.ROOT);
        boolean negated =
            name.startsWith("not-") && !name.equals("not-idle") && !name.equals("not-maxage");
        Predicate<Session> filter =
            filter(call, users, name.substring(negated ? 4 : 0), options.next());
        filters.add(negated ? filter.negate() : filter);
      }
    }
    if (skipMe) {
      otherIds.add(call.session().id());
    }
    return session ->
        (ids.isEmpty() || ids.contains(session.id()))
            && !otherIds.contains(session.id())
            && filters.stream().allMatch(filter -> filter.test(session));
  }

  private static void takeIds(Call call, Options options, Set<Long> ids) {
    do {
      ids.add(
          Arguments.integer(
              options.next(), 1, Long.MAX_VALUE, "client-id should be greater than 0"));
    } while (options.hasNext() && Integers.isInteger(call.arg(options.position())));
  }

  private static Predicate<Session> filter(Call call, Users users, String name, Bytes value) {
    String text = value.toString();
    return switch (name) {
      case "maxage" -> atLeast(call, name, value, ClientDetails::connectedAt);
      case "idle" -> atLeast(call, name, value, ClientDetails::activeAt);
      case "type" -> ofType(value);
      case "addr" -> atAddress(value);
      case "laddr" -> session -> session.peer().local().equals(text);
      case "ip" -> session -> ipOf(session).equals(text);
      case "name" -> session -> !text.isEmpty() && session.details().name().equals(text);
      case "lib-name" -> session -> !text.isEmpty() && session.details().libraryName().equals(text);
      case "lib-ver" ->
          session -> !text.isEmpty() && session.details().libraryVersion().equals(text);
      case "flags" -> withLetters(name, value, "OSMPxbtRBdcuAUreTIiEN", ClientLine::flags);
      case "capa" ->
          withLetters(
              name,
              value,
              "r",
              session -> session.details().has(ClientDetails.Mode.FOLLOWS_REDIRECTS) ? "r" : "");
      case "db" -> inDatabase(call, value);
      case "user" -> ofUser(users, value);
      default -> throw CommandException.syntax();
    };
  }

  private static String ipOf(Session session) {
    return session.peer().remote().replaceAll("^\\[|]?:\\d+$", "");
  }

  private static Predicate<Session> atLeast(
      Call call, String name, Bytes value, ToLongFunction<ClientDetails> since) {
    long seconds = Arguments.integer(value, name + " is not an integer or out of range");
    if (seconds <= 0) {
      throw error(name + " should be greater than 0");
    }
    return session -> (call.now() - since.applyAsLong(session.details())) / 1000 >= seconds;
  }

  private static Predicate<Session> withLetters(
      String name, Bytes value, String known, Function<Session, String> letters) {
    int[] wanted = value.toString().chars().distinct().toArray();
    if (IntStream.of(wanted).anyMatch(letter -> known.indexOf(letter) < 0)) {
      throw error(
          "Unknown " + name + " found in the provided filter: " + CommandException.clip(value));
    }
    return session ->
        IntStream.of(wanted).allMatch(letter -> letters.apply(session).indexOf(letter) >= 0);
  }

  private static Predicate<Session> inDatabase(Call call, Bytes value) {
    long index = Arguments.integer(value, "DB is not an integer or out of range");
    int count = call.config().get(GeneralSettings.DATABASES);
    if (index < 0 || index >= count) {
      throw error("DB number should be between 0 and " + (count - 1));
    }
    return session -> session.database() == index;
  }

  private static Predicate<Session> ofUser(Users users, Bytes name) {
    User user = users.find(name.toString());
    if (user == null) {
      throw error("No such user '" + CommandException.clip(name) + "'");
    }
    return session -> user.equals(session.user());
  }
}
