package dev.vesper.admin.connection;

import static dev.vesper.command.CommandException.error;

import dev.vesper.acl.User;
import dev.vesper.acl.Users;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import java.util.function.Predicate;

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
    if (type.is("master") || type.is("replica") || type.is("slave")) {
      ClientDetails.Role role =
          type.is("master") ? ClientDetails.Role.MASTER : ClientDetails.Role.REPLICA;
      return session -> session.details().role() == role;
    }
    throw error("Unknown client type '" + CommandException.clip(type) + "'");
  }

  /** The connections that pass all the filters after the subcommand. */
  static Predicate<Session> parse(Call call, Users users) {
    List<Predicate<Session>> filters = new ArrayList<>();
    boolean skipMe = true;
    for (Options options = Options.of(call, 2); options.hasNext(); ) {
      if (options.take("skipme", 1)) {
        skipMe = options.take("yes");
        if (!skipMe && !options.take("no")) {
          throw CommandException.syntax();
        }
      } else {
        filters.add(filter(call, users, options.next(), options.next()));
      }
    }
    if (skipMe) {
      filters.add(session -> session.id() != call.session().id());
    }
    return session -> filters.stream().allMatch(filter -> filter.test(session));
  }

  private static Predicate<Session> filter(Call call, Users users, Bytes name, Bytes value) {
    if (name.is("id")) {
      long id = Arguments.integer(value, 1, Long.MAX_VALUE, "client-id should be greater than 0");
      return session -> session.id() == id;
    }
    if (name.is("maxage")) {
      long age = Arguments.integer(value, "maxage is not an integer or out of range");
      if (age <= 0) {
        throw error("maxage should be greater than 0");
      }
      return session -> (call.now() - session.details().connectedAt()) / 1000 >= age;
    }
    if (name.is("type")) {
      return ofType(value);
    }
    if (name.is("addr")) {
      return atAddress(value);
    }
    if (name.is("laddr")) {
      return session -> session.peer().local().equals(value.toString());
    }
    if (!name.is("user")) {
      throw CommandException.syntax();
    }
    User user = users.find(value.toString());
    if (user == null) {
      throw error("No such user '" + CommandException.clip(value) + "'");
    }
    return session -> user.equals(session.user());
  }
}
