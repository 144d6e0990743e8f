package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import dev.vesper.persistence.disk.Disk;
import java.util.List;

/** Another node's requests to this one, and their replies, for one epoch. */
final class Downlink implements Channel.Reader {
  private final Mesh mesh;
  private final Node node;
  private final Channel channel;
  private final Channel.Reader proxies;

  Downlink(Mesh mesh, Node node, Channel channel) {
    this.mesh = mesh;
    this.node = node;
    this.channel = channel;
    this.proxies = mesh.host().proxies(channel);
  }

  @Override
  public void frame(Frame frame, List<Bytes> words) {
    if (!node.isWelcome()) {
      return; // Without pongs, it takes this node for down.
    }
    switch (frame) {
      case PING -> channel.write(Frame.PONG, words.get(0));
      case ASK -> answer(words.get(0), words.subList(1, words.size()));
      default -> proxies.frame(frame, words);
    }
  }

  private void answer(Bytes number, List<Bytes> question) {
    mesh.answer(question)
        .onComplete(
            answer -> channel.write(Frame.ANSWER, number, Bytes.ofUtf8(answer)),
            cause -> channel.write(Frame.REFUSAL, number, Bytes.ofUtf8(Disk.describe(cause))));
  }

  @Override
  public void command(Bytes[] words) {
    if (node.isWelcome()) {
      proxies.command(words);
    }
  }

  @Override
  public void drained() {
    proxies.drained();
  }

  @Override
  public void closed() {
    proxies.closed();
  }
}
