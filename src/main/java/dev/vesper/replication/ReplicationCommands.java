package dev.vesper.replication;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.ADMIN;
import static dev.vesper.command.Flag.ALLOW_BUSY;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.LOADING;
import static dev.vesper.command.Flag.NOSCRIPT;
import static dev.vesper.command.Flag.NO_ASYNC_LOADING;
import static dev.vesper.command.Flag.NO_MULTI;
import static dev.vesper.command.Flag.STALE;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.engine.stats.Statistics;
import dev.vesper.engine.stats.Statistics.Counter;
import dev.vesper.engine.write.Effects;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.List;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The commands that set a server's role, and those that a replica and its master exchange. */
final class ReplicationCommands {
  private static final Logger LOG = LoggerFactory.getLogger(ReplicationCommands.class);

  private final Statistics statistics;
  private final Effects effects;
  private final Replication replication;
  private final Replicas replicas;
  private final ReplicationStream stream;

  ReplicationCommands(Statistics statistics, Effects effects, Replication replication) {
    this.statistics = statistics;
    this.effects = effects;
    this.replication = replication;
    this.replicas = replication.replicas;
    this.stream = replication.stream;
  }

  void register(CommandTable table) {
    CommandTable.Family family = table.family("server");
    family
        .add("replicaof <host port | NO ONE>", 3, ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
        .runs(this::replicaOf, "Makes this server a replica of another, or a master again.");
    family
        .add("slaveof <host port | NO ONE>", 3, ADMIN, NOSCRIPT, STALE, NO_ASYNC_LOADING)
        .runs(this::replicaOf, "The old name of REPLICAOF.");
    family
        .add("role", 1, NOSCRIPT, LOADING, STALE, FAST)
        .category(Category.ADMIN, Category.DANGEROUS)
        .runs(this::role, "Returns the server's part in replication.");
    family
        .add("psync replicationid offset", -3, ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
        .routed(RequestPolicy.DIRECT, ResponsePolicy.FIRST)
        .runs(
            this::sync,
            "Asks for the stream of writes from an offset on, or else for a snapshot first.");
    family
        .add("sync", 1, ADMIN, NOSCRIPT, NO_ASYNC_LOADING, NO_MULTI)
        .routed(RequestPolicy.DIRECT, ResponsePolicy.FIRST)
        .runs(this::sync, "Asks for a snapshot, and then the stream of writes.");
    family
        .add(
            "replconf [option value [option value ...]]",
            -1,
            ADMIN,
            NOSCRIPT,
            LOADING,
            STALE,
            ALLOW_BUSY)
        .runs(this::configure, "Passes facts between a replica and its master.");
  }

  private void replicaOf(Call call) {
    if (replication.failover.isUnderWay()) {
      throw error("REPLICAOF not allowed while failing over.");
    }
    // The effects of a transaction so far belong to the role that is ending.
    effects.commit();
    if (call.arg(1).is("no") && call.arg(2).is("one")) {
      if (replication.master() != null) {
        replication.promote();
      }
      call.reply().ok();
      return;
    }
    if (call.session().details().role() != ClientDetails.Role.NORMAL) {
      throw error("Command is not valid when client is a replica.");
    }
    Address master =
        new Address(
            host(call.arg(1)),
            (int) Arguments.integer(call.arg(2), 0, 65535, "Invalid master port"));
    if (master.equals(replication.master())) {
      call.reply().status("OK Already connected to specified master");
      return;
    }
    replication.follow(master);
    replication.follower.connect(master);
    call.reply().ok();
  }

  private static String host(Bytes word) {
    if (word.length() > 255 || !Address.isHost(word.toString())) {
      throw error("'" + CommandException.clip(word) + "' is not a host name or an address");
    }
    return word.toString();
  }

  private void role(Call call) {
    RespWriter reply = call.reply();
    Address master = replication.master();
    if (master == null) {
      List<Replica> online = replicas.in(Replica.State.ONLINE);
      reply.array(3);
      reply.bulk("master");
      reply.integer(stream.offset());
      reply.array(online.size());
      online.forEach(
          each ->
              reply.bulks(
                  List.of(Bytes.of(each.host), Bytes.of(each.port), Bytes.of(each.acknowledged))));
    } else {
      reply.array(5);
      reply.bulk("slave");
      reply.bulk(master.host());
      reply.integer(master.port());
      reply.bulk(replication.follower.state());
      reply.integer(replication.follower.isConnected() ? stream.offset() : -1);
    }
  }

  private void sync(Call call) {
    Session session = call.session();
    if (session.details().role() != ClientDetails.Role.NORMAL) {
      return;
    }
    if (call.size() > 3 && call.arg(3).is("failover")) {
      takeOver(call);
    }
    if (replication.failover.isUnderWay()) {
      throw new CommandException(ErrorCode.NOMASTERLINK, "Can't SYNC while failing over");
    }
    if (replication.master() != null && !replication.follower.isConnected()) {
      throw new CommandException(
          ErrorCode.NOMASTERLINK, "Can't SYNC while not connected with my master");
    }
    Replica replica = replicas.of(session);
    replica.usesPsync = call.size() > 1;
    if (!replica.usesPsync || !resume(call, replica)) {
      LOG.info("The replica {} needs a snapshot.", session.peer().remote());
      statistics.count(Counter.SYNC_FULL, 1);
      replication.startFullSync(replica);
    }
  }

  private void takeOver(Call call) {
    if (replication.master() == null) {
      throw error("PSYNC FAILOVER can't be sent to a master.");
    }
    if (!call.arg(1).is(stream.id())) {
      throw error("PSYNC FAILOVER replid must match my replid.");
    }
    replication.promote();
  }

  private boolean resume(Call call, Replica replica) {
    replication.follower.catchUp();
    List<Bytes> missed = stream.since(call.arg(1), call.integer(2));
    if (missed == null) {
      statistics.count(Counter.SYNC_PARTIAL_ERR, call.arg(1).is("?") ? 0 : 1);
      return false;
    }
    LOG.info(
        "The replica {} goes on from offset {}.", call.session().peer().remote(), call.integer(2));
    statistics.count(Counter.SYNC_PARTIAL_OK, 1);
    replicas.attach(replica, Replica.State.ONLINE);
    replica.send(replica.knowsRenaming ? "+CONTINUE " + stream.id() + "\r\n" : "+CONTINUE\r\n");
    missed.forEach(replica::send);
    return true;
  }

  private void configure(Call call) {
    if (call.size() % 2 == 0) {
      throw CommandException.syntax();
    }
    ClientDetails.Role role = call.session().details().role();
    // Neither of these two is ever answered.
    if (call.size() > 1 && call.arg(1).is("ack")) {
      if (role == ClientDetails.Role.REPLICA) {
        acknowledged(call, replicas.of(call.session()));
      }
    } else if (call.size() > 1 && call.arg(1).is("getack")) {
      if (role == ClientDetails.Role.MASTER) {
        replication.follower.acknowledge();
      }
    } else {
      for (int i = 1; i < call.size(); i += 2) {
        introduce(replicas.of(call.session()), call.arg(i), call.arg(i + 1));
      }
      call.reply().ok();
    }
  }

  private void acknowledged(Call call, Replica replica) {
    replica.heardAt = replicas.now();
    replica.acknowledged = Math.max(replica.acknowledged, call.integer(2));
    if (call.size() > 4 && call.arg(3).is("fack")) {
      replica.durable = Math.max(replica.durable, call.integer(4));
    }
    replication.waits.review();
    replication.failover.advance();
  }

  private static void introduce(Replica replica, Bytes option, Bytes value) {
    if (option.is("listening-port")) {
      replica.port = (int) Arguments.integer(value, 0, 65535);
    } else if (option.is("ip-address")) {
      replica.host = host(value);
    } else if (option.is("capa")) {
      replica.knowsRenaming |= value.is("psync2");
    } else if (option.is("rdb-only")) {
      replica.wantsOnlySnapshot = Arguments.integer(value, 0, 1) == 1;
    } else if (option.is("rdb-filter-only") && value.is("functions")) {
      replica.wantsOnlyFunctions = true;
    } else if (option.is("rdb-filter-only")) {
      throw error("Unsupported rdb-filter-only option: " + CommandException.clip(value));
    } else if (option.is("version")) {
      // Only Valkey sends it.
      replica.isValkey9 = CommandException.clip(value).matches("(9|\\d{2,})\\..*");
    } else {
      throw error("Unrecognized REPLCONF option: " + CommandException.clip(option));
    }
  }
}
