package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import io.vertx.core.Future;
import io.vertx.core.Promise;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.stream.Stream;

/** This node's requests to another, and their replies, for one epoch. */
public final class Uplink implements Channel.Reader {
  /** One client's side of it. */
  public interface Client {
    void replies(Bytes bytes);

    /** The other node has closed the client. */
    void dismissed();

    /** The uplink is gone, and with it the outcome of whatever has no reply yet. */
    void lost();

    /** Only for one that follows a primary. */
    default void stamp(long stamp) {}
  }

  private final Node node;
  private final Channel channel;
  private final Map<Long, Client> clients = new HashMap<>();
  private final Map<Long, Promise<String>> questions = new HashMap<>();
  private long lastNumber;

  Uplink(Node node, Channel channel) {
    this.node = node;
    this.channel = channel;
    channel.readBy(this);
  }

  public Channel channel() {
    return channel;
  }

  /** Returns the client's number on this uplink. */
  public long add(Client client) {
    clients.put(++lastNumber, client);
    return lastNumber;
  }

  public void remove(long client) {
    clients.remove(client);
  }

  /** Fails if the other node refuses, or if the uplink is lost. */
  public Future<String> ask(List<Bytes> words) {
    if (channel.isClosed()) {
      return Future.failedFuture(lostLink());
    }
    Promise<String> answer = Promise.promise();
    questions.put(++lastNumber, answer);
    channel.write(
        Frame.ASK,
        Stream.concat(Stream.of(Bytes.of(lastNumber)), words.stream()).toArray(Bytes[]::new));
    return answer.future();
  }

  @Override
  public void frame(Frame frame, List<Bytes> words) {
    long number = Integers.parse(words.get(0));
    switch (frame) {
      case PONG -> node.answered(number);
      case ANSWER ->
          Objects.requireNonNull(questions.remove(number)).complete(words.get(1).toUtf8());
      case REFUSAL -> Objects.requireNonNull(questions.remove(number)).fail(words.get(1).toUtf8());
      case REPLIES -> {
        Client client = clients.get(number);
        if (client != null) {
          client.replies(words.get(1));
        }
      }
      case CLOSED -> Optional.ofNullable(clients.remove(number)).ifPresent(Client::dismissed);
      case LOST -> Optional.ofNullable(clients.remove(number)).ifPresent(Client::lost);
      case STAMP ->
          Optional.ofNullable(clients.get(number))
              .ifPresent(client -> client.stamp(Integers.parse(words.get(1))));
      default -> throw new IllegalArgumentException(frame + " among replies");
    }
  }

  @Override
  public void closed() {
    node.renewUplink();
    List.copyOf(clients.values()).forEach(Client::lost);
    List.copyOf(questions.values()).forEach(answer -> answer.fail(lostLink()));
  }

  private String lostLink() {
    return "the link to " + node + " was lost";
  }
}
