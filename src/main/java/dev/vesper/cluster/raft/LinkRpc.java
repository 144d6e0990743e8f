package dev.vesper.cluster.raft;

import java.io.IOException;
import java.io.InterruptedIOException;
import java.net.InetSocketAddress;
import java.util.Base64;
import java.util.Collection;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.apache.ratis.conf.Parameters;
import org.apache.ratis.proto.RaftProtos.AppendEntriesReplyProto;
import org.apache.ratis.proto.RaftProtos.AppendEntriesRequestProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotReplyProto;
import org.apache.ratis.proto.RaftProtos.InstallSnapshotRequestProto;
import org.apache.ratis.proto.RaftProtos.RaftRpcRequestProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteReplyProto;
import org.apache.ratis.proto.RaftProtos.RequestVoteRequestProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionReplyProto;
import org.apache.ratis.proto.RaftProtos.StartLeaderElectionRequestProto;
import org.apache.ratis.protocol.RaftPeer;
import org.apache.ratis.protocol.RaftPeerId;
import org.apache.ratis.rpc.RpcFactory;
import org.apache.ratis.rpc.RpcType;
import org.apache.ratis.server.RaftServer;
import org.apache.ratis.server.RaftServerRpc;
import org.apache.ratis.server.ServerFactory;
import org.apache.ratis.thirdparty.com.google.protobuf.MessageLite;

/** Ratis's requests over a {@link Transport}, so that it needs no port, and knows peers by id. */
final class LinkRpc implements RaftServerRpc, ServerFactory {
  /** Ratis makes it by name. */
  public static final class Type implements RpcType {
    @Override
    public String name() {
      return Type.class.getName();
    }

    @Override
    public RpcFactory newFactory(Parameters parameters) {
      return new LinkRpc(parameters.getNonNull(PARAMETER, Transport.class));
    }
  }

  private enum Method {
    VOTE,
    APPEND,
    SNAPSHOT,
    ELECT
  }

  static final String PARAMETER = "vesper.transport";

  private static final long TIMEOUT_MILLIS = 2000;

  private final Transport transport;

  private LinkRpc(Transport transport) {
    this.transport = transport;
  }

  /** The other end. Blocks. */
  static String serve(RaftServer server, String method, String text) throws IOException {
    byte[] request = Base64.getDecoder().decode(text);
    return encode(
        switch (Method.valueOf(method)) {
          case VOTE -> server.requestVote(RequestVoteRequestProto.parseFrom(request));
          case APPEND -> server.appendEntries(AppendEntriesRequestProto.parseFrom(request));
          case SNAPSHOT -> server.installSnapshot(InstallSnapshotRequestProto.parseFrom(request));
          case ELECT ->
              server.startLeaderElection(StartLeaderElectionRequestProto.parseFrom(request));
        });
  }

  @Override
  public RequestVoteReplyProto requestVote(RequestVoteRequestProto request) throws IOException {
    return RequestVoteReplyProto.parseFrom(ask(Method.VOTE, request.getServerRequest(), request));
  }

  @Override
  public AppendEntriesReplyProto appendEntries(AppendEntriesRequestProto request)
      throws IOException {
    return AppendEntriesReplyProto.parseFrom(
        ask(Method.APPEND, request.getServerRequest(), request));
  }

  @Override
  public InstallSnapshotReplyProto installSnapshot(InstallSnapshotRequestProto request)
      throws IOException {
    return InstallSnapshotReplyProto.parseFrom(
        ask(Method.SNAPSHOT, request.getServerRequest(), request));
  }

  @Override
  public StartLeaderElectionReplyProto startLeaderElection(StartLeaderElectionRequestProto request)
      throws IOException {
    return StartLeaderElectionReplyProto.parseFrom(
        ask(Method.ELECT, request.getServerRequest(), request));
  }

  private byte[] ask(Method method, RaftRpcRequestProto header, MessageLite request)
      throws IOException {
    try {
      String reply =
          transport
              .ask(header.getReplyId().toStringUtf8(), method.name(), encode(request))
              .get(TIMEOUT_MILLIS, TimeUnit.MILLISECONDS);
      return Base64.getDecoder().decode(reply);
    } catch (InterruptedException e) {
      Thread.currentThread().interrupt();
      throw new InterruptedIOException();
    } catch (ExecutionException | TimeoutException e) {
      throw new IOException(e);
    }
  }

  private static String encode(MessageLite message) {
    return Base64.getEncoder().encodeToString(message.toByteArray());
  }

  @Override
  public RaftServerRpc newRaftServerRpc(RaftServer server) {
    return this;
  }

  @Override
  public RpcType getRpcType() {
    return new Type();
  }

  @Override
  public InetSocketAddress getInetSocketAddress() {
    return InetSocketAddress.createUnresolved("link", 0);
  }

  // The links are the cluster's to open, mend and close.

  @Override
  public void start() {}

  @Override
  public void addRaftPeers(Collection<RaftPeer> peers) {}

  @Override
  public void handleException(RaftPeerId peer, Exception failure, boolean reconnect) {}

  @Override
  public void close() {}
}
