package dev.vesper.cluster.link;

import dev.vesper.bytes.Bytes;
import io.vertx.core.Future;
import java.util.List;
import java.util.Optional;

/**
 * Asks the nodes that are up for those that are missing. Hazelcast can take minutes to take back a
 * member that was frozen, and until then that one does not hear of any node that starts.
 */
final class Search {
  /** The first word of the question. A node's id follows. */
  static final String QUESTION = "where";

  private final Mesh mesh;
  private final Members members;
  private int turn;

  Search(Mesh mesh, Members members) {
    this.mesh = mesh;
    this.members = members;
  }

  /** Each tick it is another node's turn. */
  void tick() {
    List<Node> up = mesh.up();
    turn = turn + 1 < up.size() ? turn + 1 : 0;
    for (String id : mesh.host().expected()) {
      if (mesh.node(id) == null && !up.isEmpty()) {
        up.get(turn).uplink().ask(List.of(Bytes.of(QUESTION), Bytes.of(id))).onSuccess(this::found);
      }
    }
  }

  /** The member that the node is, and its address. */
  Future<String> answer(Bytes id) {
    return Optional.ofNullable(mesh.node(id.toString()))
        .map(Node::member)
        .flatMap(
            member ->
                members
                    .own()
                    .flatMap(manager -> manager.addressOf(member))
                    .map(address -> member + " " + address))
        .map(Future::succeededFuture)
        .orElseGet(() -> Future.failedFuture("not here"));
  }

  private void found(String answer) {
    String[] words = answer.split(" ", 2);
    members.own().ifPresent(manager -> manager.learnAddress(words[0], words[1]));
    mesh.nodeOf(words[0]);
  }
}
