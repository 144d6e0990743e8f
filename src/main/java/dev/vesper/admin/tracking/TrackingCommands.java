package dev.vesper.admin.tracking;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.Info;
import dev.vesper.command.args.Options;
import dev.vesper.command.common.Limits;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.engine.Engine;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Sessions;
import dev.vesper.session.TrackingOptions;
import dev.vesper.session.TrackingOptions.Scope;
import java.util.ArrayList;
import java.util.Collection;
import java.util.EnumSet;
import java.util.List;
import java.util.Locale;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The CLIENT subcommands for client-side caching. */
public final class TrackingCommands {
  private static final String SWITCH =
      " before disabling tracking for this client, and then re-enabling it with a different mode.";

  private final Invalidator invalidator;
  private final Sessions sessions;

  private TrackingCommands(Invalidator invalidator, Sessions sessions) {
    this.sessions = sessions;
    this.invalidator = invalidator;
  }

  public static void register(Engine engine) {
    Invalidator invalidator =
        new Invalidator(
            engine.config(),
            engine.listeners(),
            engine.shard().writes(),
            engine.sessions(),
            engine.ledger());
    engine.clients().onReset(invalidator::disable);
    engine.info().add(Info.Section.CLIENTS, invalidator::describeClients);
    engine.info().add(Info.Section.STATS, invalidator::describeTable);

    CommandTable.Family family = engine.commands().family("connection", Category.CONNECTION);
    add(
            family,
            "tracking <ON | OFF> [REDIRECT client-id] [PREFIX prefix [PREFIX prefix ...]] [BCAST] [OPTIN] [OPTOUT] [NOLOOP]",
            -3)
        .routedBy(args -> args[2].is("off") ? RequestPolicy.HOME : RequestPolicy.DIRECT)
        .runs(
            new TrackingCommands(invalidator, engine.sessions())::tracking,
            "Asks for word when keys in this client's cache change.");
    family
        .add("client|caching <YES | NO>", 3, NOSCRIPT, LOADING, STALE, Flag.STEERS_TRACKING)
        .runs(TrackingCommands::caching, "Says whether the next command's keys will be cached.");
    add(family, "getredir", 2)
        .runs(
            call -> call.reply().integer(call.session().details().redirect()),
            "Returns who gets this client's invalidations.");
    add(family, "trackinginfo", 2)
        .runs(TrackingCommands::info, "Describes this client's tracking.");
  }

  private static Command.Builder add(CommandTable.Family family, String rest, int arity) {
    return family.add("client|" + rest, arity, NOSCRIPT, LOADING, STALE);
  }

  private void tracking(Call call) {
    Set<Scope> scopes = EnumSet.noneOf(Scope.class);
    List<Bytes> prefixes = new ArrayList<>();
    long redirect = 0;
    boolean noLoop = false;
    for (Options options = Options.of(call, 3); options.hasNext(); ) {
      if (options.take("redirect", 1)) {
        if (redirect != 0) {
          throw error("A client can only redirect to a single other client");
        }
        redirect = options.nextInteger();
        if (sessions.find(redirect) == null) {
          throw error("The client ID you want redirect to does not exist");
        }
      } else if (options.take("prefix", 1)) {
        prefixes.add(options.next().copy());
      } else if (options.take("noloop")) {
        noLoop = true;
      } else {
        scopes.add(scope(options.next()));
      }
    }
    if (call.arg(2).is("on")) {
      TrackingOptions old = call.session().details().tracking();
      TrackingOptions options =
          new TrackingOptions(checkedScope(scopes, old, !prefixes.isEmpty()), redirect, noLoop);
      if (options.scope() == Scope.BCAST) {
        addPrefixes(options.prefixes(), old == null ? Set.of() : old.prefixes(), prefixes);
      }
      invalidator.enable(call.session(), options);
    } else if (call.arg(2).is("off")) {
      invalidator.disable(call.session());
    } else {
      throw CommandException.syntax();
    }
    call.reply().ok();
  }

  private static Scope scope(Bytes word) {
    return Stream.of(Scope.BCAST, Scope.OPTIN, Scope.OPTOUT)
        .filter(scope -> word.is(label(scope)))
        .findAny()
        .orElseThrow(CommandException::syntax);
  }

  private static String label(Scope scope) {
    return scope.name().toLowerCase(Locale.ROOT);
  }

  private static Scope checkedScope(
      Set<Scope> given, @Nullable TrackingOptions old, boolean hasPrefixes) {
    boolean broadcast = given.contains(Scope.BCAST);
    if (hasPrefixes && !broadcast) {
      throw error("PREFIX option requires BCAST mode to be enabled");
    }
    if (old != null && broadcast != (old.scope() == Scope.BCAST)) {
      throw error("You can't switch BCAST mode on/off" + SWITCH);
    }
    if (given.size() > 1) {
      throw error(
          broadcast
              ? "OPTIN and OPTOUT are not compatible with BCAST"
              : "You can't specify both OPTIN mode and OPTOUT mode");
    }
    Scope scope = given.stream().findAny().orElse(Scope.READ);
    if (old != null && old.scope() != scope && old.scope() != Scope.READ && scope != Scope.READ) {
      throw error("You can't switch OPTIN/OPTOUT mode" + SWITCH);
    }
    return scope;
  }

  private static void addPrefixes(Set<Bytes> all, Set<Bytes> existing, List<Bytes> added) {
    if (existing.size() + added.size() > Limits.MOST_PREFIXES) {
      throw error("a client may track at most " + Limits.MOST_PREFIXES + " prefixes");
    }
    for (int i = 0; i < added.size(); i++) {
      requireApart(added.get(i), existing, "an existing");
      requireApart(added.get(i), added.subList(i + 1, added.size()), "another provided");
    }
    all.addAll(existing);
    all.addAll(added.isEmpty() ? List.of(Bytes.EMPTY) : added);
  }

  private static void requireApart(Bytes prefix, Collection<Bytes> others, String kind) {
    for (Bytes other : others) {
      if (prefix.startsWith(other) || other.startsWith(prefix)) {
        throw error(
            "Prefix '"
                + CommandException.clip(prefix)
                + "' overlaps with "
                + kind
                + " prefix '"
                + CommandException.clip(other)
                + "'. Prefixes for a single client must not overlap.");
      }
    }
  }

  private static void caching(Call call) {
    TrackingOptions options = call.session().details().tracking();
    if (options == null) {
      throw error(
          "CLIENT CACHING can be called only when the client is in tracking mode with OPTIN or OPTOUT mode enabled");
    }
    boolean yes = call.arg(2).is("yes");
    if (!yes && !call.arg(2).is("no")) {
      throw CommandException.syntax();
    }
    Scope needed = yes ? Scope.OPTIN : Scope.OPTOUT;
    if (options.scope() != needed) {
      throw error(
          "CLIENT CACHING "
              + (yes ? "YES" : "NO")
              + " is only valid when tracking is enabled in "
              + needed
              + " mode.");
    }
    options.setExcepted(true);
    call.reply().ok();
  }

  private static void info(Call call) {
    ClientDetails details = call.session().details();
    TrackingOptions options = details.tracking();
    List<String> flags = options == null ? List.of("off") : flags(options);
    RespWriter reply = call.reply();
    reply.map(3);
    reply.field("flags").set(flags.size());
    flags.forEach(reply::bulk);
    reply.field("redirect").integer(details.redirect());
    reply.field("prefixes").bulks(options == null ? List.of() : List.copyOf(options.prefixes()));
  }

  private static List<String> flags(TrackingOptions options) {
    List<String> flags = new ArrayList<>(List.of("on"));
    if (options.scope() != Scope.READ) {
      flags.add(label(options.scope()));
    }
    if (options.isExcepted()) {
      flags.add(options.scope() == Scope.OPTIN ? "caching-yes" : "caching-no");
    }
    if (options.noLoop()) {
      flags.add("noloop");
    }
    if (options.isRedirectBroken()) {
      flags.add("broken_redirect");
    }
    return flags;
  }
}
