package dev.vesper.cluster.route;

import dev.vesper.acl.User;
import dev.vesper.bus.BusMessage;
import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.cluster.link.Channel;
import dev.vesper.cluster.link.Frame;
import dev.vesper.cluster.shard.Duty;
import dev.vesper.engine.BlockedCommands;
import dev.vesper.engine.Scheduler;
import dev.vesper.engine.client.Clients;
import dev.vesper.engine.write.Shard;
import dev.vesper.memory.Account;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.Use;
import dev.vesper.pubsub.PubSub;
import dev.vesper.resp.wire.ErrorReply;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Peer;
import dev.vesper.session.Session;
import dev.vesper.session.Waiter;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.function.LongConsumer;

/** The sessions that stand in for the clients of another node, for the life of one channel. */
final class ProxySessions implements Channel.Reader {
  /** One client's stand-in. */
  static final class ProxySession {
    private static final Bytes NOT_MINE = Bytes.of(String.valueOf(ReplySplitter.NOT_MINE));

    private final Session session;
    private long attempt;

    /** Once it has refused a command, it refuses the rest, until they are sent again. */
    private boolean refusing;

    private ProxySession(Session session) {
      this.session = session;
    }

    boolean isRefusing() {
      return refusing;
    }

    /** In place of a reply. The words, if any, are to be sent instead of the first ones. */
    void refuse(Bytes... instead) {
      refusing = true;
      session.reply().raw(NOT_MINE);
      session.reply().command(instead);
    }
  }

  private final Shard shard;
  private final Clients clients;
  private final Ledger ledger;
  private final BlockedCommands blocked;
  private final Scheduler scheduler;
  private final Channel channel;
  private final ClusterRouter router;
  private final ClusterRouter.Peers peers;
  private final Duty duty;
  private final Map<Long, ProxySession> byNumber = new HashMap<>();
  private List<Bytes[]> commands = new ArrayList<>();
  private long selected;

  ProxySessions(
      Shard shard,
      Clients clients,
      Ledger ledger,
      BlockedCommands blocked,
      Scheduler scheduler,
      Channel channel,
      ClusterRouter router,
      ClusterRouter.Peers peers,
      Duty duty) {
    this.duty = duty;
    this.shard = shard;
    this.clients = clients;
    this.ledger = ledger;
    this.blocked = blocked;
    this.scheduler = scheduler;
    this.channel = channel;
    this.router = router;
    this.peers = peers;
  }

  @Override
  public void command(Bytes[] words) {
    commands.add(words);
  }

  @Override
  public void drained() {
    if (!commands.isEmpty()) {
      ProxySession proxy = byNumber.get(selected);
      if (proxy != null && !proxy.session.isEnded() && !proxy.session.isShed()) {
        proxy.session.input().add(commands, 0);
        clients.sessions().runSoon(proxy.session);
      }
      commands = new ArrayList<>();
    }
  }

  @Override
  public void frame(Frame frame, List<Bytes> words) {
    drained();
    long number = Integers.parse(words.get(0));
    switch (frame) {
      case SELECT -> selected = number;
      case INTRODUCE -> introduce(number, ClientContext.fromWords(words.subList(1, words.size())));
      case FOLLOW -> follow(number, words);
      case MESSAGE ->
          router.deliver(PubSub.Kind.valueOf(words.get(0).toString()), words.get(1), words.get(2));
      default ->
          Optional.ofNullable(byNumber.get(number))
              .ifPresent(proxy -> tell(proxy.session, frame, words));
    }
  }

  /** Another copy's session has no user, and so may do all. */
  private void follow(long number, List<Bytes> words) {
    ProxySession proxy = admit(number, words.get(1).toString(), true);
    byNumber.put(number, proxy);
    LongConsumer stamps = stamp -> channel.write(Frame.STAMP, number, Bytes.of(stamp));
    if (!duty.followed(
        proxy.session, words.get(2).toString(), Integers.parse(words.get(3)), stamps)) {
      clients.end(proxy.session, Session.State.ABORTED);
    }
  }

  private void tell(Session session, Frame frame, List<Bytes> words) {
    if (frame == Frame.LOGGED) {
      duty.logged(session, Integers.parse(words.get(1)), Integers.parse(words.get(2)));
      return;
    }
    switch (frame) {
      case TAKEN -> session.peer().written(session, Integers.parse(words.get(1)));
      case UNWATCH -> shard.watches().unwatch(session);
      case LEAVE -> {
        session.input().end(null);
        session.peer().sendAll(session);
      }
      case GONE -> {
        session.orphan();
        session.peer().dropOutput(session);
      }
      case UNBLOCK -> {
        // The command may have come in this very packet.
        scheduler.wake(session);
        Waiter waiter = session.waiter();
        if (waiter != null) {
          blocked.unblock(
              waiter, words.get(1).isEmpty() ? null : ErrorReply.parse(words.get(1).toString()));
        }
      }
      default -> throw new IllegalArgumentException(frame + " among requests");
    }
    clients.sessions().runSoon(session);
  }

  /** It comes only while none of the client's commands is under way. */
  private void introduce(long number, ClientContext client) {
    ProxySession proxy =
        byNumber.computeIfAbsent(
            number, same -> admit(number, client.address(), client.loopback()));
    Session session = proxy.session;
    proxy.refusing &= proxy.attempt == client.attempt();
    proxy.attempt = client.attempt();
    User user = clients.sessions().users().find(client.user());
    if (user == null || client.database() >= shard.keyspace().databases().size()) {
      clients.end(session, Session.State.ABORTED);
      return;
    }
    session.setUser(user, true);
    session.select(client.database());
    session.reply().setResp3(client.resp3());
    session.details().modes().clear();
    if (client.noTouch()) {
      session.details().modes().add(ClientDetails.Mode.NO_TOUCH);
    }
  }

  private ProxySession admit(long number, String address, boolean loopback) {
    Account account = ledger.open(Use.CLIENTS);
    Peer peer =
        peers.open(
            new BusMessage.Opened(number, "", address, "", loopback, account),
            message -> sendBack(message, account));
    ProxySession proxy =
        new ProxySession(clients.sessions().proxy(peer, shard.keyspace().now(), account));
    router.add(proxy.session, proxy);
    return proxy;
  }

  private void sendBack(BusMessage message, Account account) {
    if (message instanceof BusMessage.Replies replies) {
      Bytes number = Bytes.of(replies.connection());
      replies.chunks().forEach(chunk -> channel.write(Frame.REPLIES, number, chunk));
      account.release(RespWriter.weight(replies.chunks()));
      replies.drop();
      if (replies.then() != BusMessage.Then.CONTINUE) {
        // A primary that cannot confirm the replies has no quarrel with the client.
        boolean lost =
            replies.then() == BusMessage.Then.ABORT && duty.status() != Duty.Status.SERVING;
        channel.write(lost ? Frame.LOST : Frame.CLOSED, number);
        Optional.ofNullable(byNumber.remove(replies.connection())).ifPresent(this::dismiss);
      }
    }
  }

  @Override
  public void closed() {
    for (ProxySession proxy : List.copyOf(byNumber.values())) {
      clients.end(proxy.session, Session.State.ABORTED);
      dismiss(proxy);
    }
    byNumber.clear();
  }

  private void dismiss(ProxySession proxy) {
    proxy.session.peer().cut(proxy.session);
    router.remove(proxy.session);
  }
}
