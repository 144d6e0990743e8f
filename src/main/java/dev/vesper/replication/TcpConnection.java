package dev.vesper.replication;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.settings.ReplicationSettings.Address;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.resp.RespEncoder;
import io.vertx.core.Future;
import io.vertx.core.Vertx;
import io.vertx.core.buffer.Buffer;
import io.vertx.core.net.ClientSSLOptions;
import io.vertx.core.net.ConnectOptions;
import io.vertx.core.net.NetClient;
import io.vertx.core.net.NetClientOptions;
import io.vertx.core.net.NetSocket;
import java.util.List;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;

/** A socket to a master. */
final class TcpConnection implements MasterConnection {
  private final NetClient client;
  private final Address master;
  private final Future<Optional<ClientSSLOptions>> tls;
  private @Nullable NetSocket socket;

  TcpConnection(Vertx vertx, Address master, Future<Optional<ClientSSLOptions>> tls) {
    this.client = vertx.createNetClient(new NetClientOptions().setTcpKeepAlive(true));
    this.master = master;
    this.tls = tls;
  }

  @Override
  public Future<Void> open(Listener listener) {
    ConnectOptions target = new ConnectOptions().setHost(master.host()).setPort(master.port());
    return tls.compose(
            options ->
                client.connect(
                    target.setSsl(options.isPresent()).setSslOptions(options.orElse(null))))
        .map(
            connected ->
                socket =
                    connected
                        .closeHandler(end -> listener.broken("it closed the connection"))
                        .exceptionHandler(cause -> listener.broken(Disk.describe(cause)))
                        .handler(input -> listener.read(Bytes.wrap(input.getBytes())))
                        .pause())
        .mapEmpty();
  }

  @Override
  public boolean isTrusted() {
    return false;
  }

  @Override
  public void send(List<Bytes> command) {
    socket()
        .write(Buffer.buffer(RespEncoder.command(command.stream().map(Bytes::toArray).toList())));
  }

  @Override
  public void keepAlive() {
    socket().write("\n");
  }

  @Override
  public void setReading(boolean on) {
    if (on) {
      socket().resume();
    } else {
      socket().pause();
    }
  }

  @Override
  public void close() {
    client.close();
  }

  private NetSocket socket() {
    return Objects.requireNonNull(socket);
  }
}
