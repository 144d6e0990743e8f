package dev.vesper.command.pubsub;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.PUBSUB;
import static dev.vesper.command.Flag.STALE;
import static dev.vesper.command.Flag.WHILE_SUBSCRIBED;
import static dev.vesper.command.spec.KeyAccess.NOT_A_KEY;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Glob;
import dev.vesper.command.Call;
import dev.vesper.command.Command;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.config.settings.ClusterSettings;
import dev.vesper.pubsub.PubSub;
import dev.vesper.pubsub.Subscriptions;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.Session;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** Commands that subscribe, publish, and tell who listens. */
public final class PubSubCommands {
  /** The three kinds of subscription, by the letter that their commands begin with. */
  private enum Kind {
    CHANNEL("", "channel"),
    PATTERN("p", "pattern"),
    SHARD("s", "shardchannel");

    final String prefix;
    final String noun;

    Kind(String prefix, String noun) {
      this.prefix = prefix;
      this.noun = noun;
    }

    Subscriptions of(PubSub pubSub) {
      return switch (this) {
        case CHANNEL -> pubSub.channels();
        case PATTERN -> pubSub.patterns();
        case SHARD -> pubSub.shardChannels();
      };
    }

    /** Channels and patterns are counted together, and shard channels apart. */
    int countFor(PubSub pubSub, Session session) {
      return this == SHARD
          ? of(pubSub).countOf(session)
          : CHANNEL.of(pubSub).countOf(session) + PATTERN.of(pubSub).countOf(session);
    }
  }

  private final PubSub pubSub;

  public PubSubCommands(PubSub pubSub) {
    this.pubSub = pubSub;
  }

  public void register(CommandTable table) {
    CommandTable.Family family = table.family("pubsub");
    for (Kind kind : Kind.values()) {
      String names = kind.noun + " [" + kind.noun + " ...]";
      subscription(family, kind, "subscribe " + names, -2)
          .runs(call -> subscribe(call, kind), "Listens for messages, by " + kind.noun + ".");
      subscription(family, kind, "unsubscribe [" + names + "]", -1)
          .runs(call -> unsubscribe(call, kind), "Stops listening, by " + kind.noun + ".");
    }
    family
        .add(
            "publish channel message",
            3,
            PUBSUB,
            LOADING,
            STALE,
            FAST,
            Flag.MAY_REPLICATE,
            Flag.PORTABLE)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.SUM)
        .runs(call -> publish(call, PubSub.Kind.PLAIN), "Sends a message to a channel.");
    family
        .add(
            "spublish shardchannel message",
            3,
            PUBSUB,
            LOADING,
            STALE,
            FAST,
            Flag.MAY_REPLICATE,
            Flag.PORTABLE)
        .key(1, NOT_A_KEY)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.SUM)
        .runs(call -> publish(call, PubSub.Kind.SHARD), "Sends a message to a shard channel.");

    family.container("pubsub", "Tells who listens to what.");
    query(family, "channels [pattern]", -2)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.UNION)
        .runs(call -> names(call, Kind.CHANNEL), "Lists the channels that have subscribers.");
    query(family, "shardchannels [pattern]", -2)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.UNION)
        .runs(call -> names(call, Kind.SHARD), "Lists the shard channels that have subscribers.");
    query(family, "numsub [channel [channel ...]]", -2)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.SUM)
        .runs(call -> counts(call, Kind.CHANNEL), "Counts the subscribers of channels.");
    query(family, "shardnumsub [shardchannel [shardchannel ...]]", -2)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.SUM)
        .runs(call -> counts(call, Kind.SHARD), "Counts the subscribers of shard channels.");
    query(family, "numpat", 2)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.SUM)
        .runs(
            call -> call.reply().integer(Kind.PATTERN.of(pubSub).names().size()),
            "Counts the patterns that have subscribers.");
  }

  private static Command.Builder subscription(
      CommandTable.Family family, Kind kind, String rest, int arity) {
    Command.Builder builder =
        family.add(kind.prefix + rest, arity, PUBSUB, NOSCRIPT, LOADING, STALE, WHILE_SUBSCRIBED);
    return kind == Kind.SHARD
        ? builder.keys(1, -1, NOT_A_KEY).routed(RequestPolicy.HOME, ResponsePolicy.FIRST)
        : builder;
  }

  private static Command.Builder query(CommandTable.Family family, String rest, int arity) {
    return family.add("pubsub|" + rest, arity, PUBSUB, LOADING, STALE);
  }

  private void subscribe(Call call, Kind kind) {
    if (kind == Kind.SHARD && call.isNested()) {
      throw error("SSUBSCRIBE isn't allowed for a DENY BLOCKING client");
    }
    call.reserve(Session.weightOfNames(call.argsFrom(1)));
    for (Bytes name : call.argsFrom(1)) {
      kind.of(pubSub).add(call.session(), name);
      confirm(call, kind, name);
    }
  }

  private void unsubscribe(Call call, Kind kind) {
    List<Bytes> names =
        call.size() > 1 ? call.argsFrom(1) : kind.of(pubSub).namesOf(call.session());
    if (names.isEmpty()) {
      confirm(call, kind, null);
    }
    for (Bytes name : names) {
      kind.of(pubSub).remove(call.session(), name);
      confirm(call, kind, name);
    }
  }

  private void confirm(Call call, Kind kind, @Nullable Bytes name) {
    RespWriter reply = call.reply();
    reply.push(3);
    reply.bulk(call.command().name());
    reply.bulkOrNull(name);
    reply.integer(kind.countFor(pubSub, call.session()));
    if (!call.isNested()) {
      call.session().replies().keep();
    }
  }

  private void publish(Call call, PubSub.Kind kind) {

    if (!ClusterSettings.isReplicated(call.config())) {
      call.relay(); // A shard's replicas have it from the cluster.
    }
    call.reply().integer(pubSub.publish(kind, call.arg(1), call.arg(2), subscriber -> true));
    // A client's own PUBLISH is run on every node of a cluster, so that its count is the whole.
    if (call.isNested()) {
      pubSub.relay(kind, call.arg(1), call.arg(2));
    }
  }

  private void names(Call call, Kind kind) {
    if (call.size() > 3) {
      throw CommandException.subcommandSyntax(call);
    }
    List<Bytes> names = new ArrayList<>(kind.of(pubSub).names());
    if (call.size() == 3) {
      names.removeIf(name -> !Glob.matches(call.arg(2), name));
    }
    call.reply().bulks(names);
  }

  private void counts(Call call, Kind kind) {
    call.reply().array(2L * (call.size() - 2));
    for (Bytes name : call.argsFrom(2)) {
      call.reply().bulk(name);
      call.reply().integer(kind.of(pubSub).subscribers(name).size());
    }
  }
}
