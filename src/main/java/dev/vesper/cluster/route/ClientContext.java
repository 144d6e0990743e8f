package dev.vesper.cluster.route;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.session.ClientDetails;
import dev.vesper.session.Session;
import java.util.List;
import java.util.Objects;
import java.util.stream.Stream;

/**
 * What a node must know of a client to run its commands.
 *
 * @param attempt grows when the client's refused commands are about to be sent again
 */
record ClientContext(
    String address,
    boolean loopback,
    String user,
    int database,
    boolean resp3,
    boolean noTouch,
    long attempt) {
  static ClientContext of(Session session, long attempt) {
    return new ClientContext(
        session.peer().remote(),
        session.peer().isLoopback(),
        Objects.requireNonNull(session.user()).name(),
        session.database(),
        session.reply().isResp3(),
        session.details().has(ClientDetails.Mode.NO_TOUCH),
        attempt);
  }

  static ClientContext fromWords(List<Bytes> words) {
    return new ClientContext(
        words.get(0).toString(),
        words.get(1).is("true"),
        words.get(2).toString(),
        (int) Integers.parse(words.get(3)),
        words.get(4).is("true"),
        words.get(5).is("true"),
        Integers.parse(words.get(6)));
  }

  Bytes[] toWords() {
    return Stream.<Object>of(address, loopback, user, database, resp3, noTouch, attempt)
        .map(each -> Bytes.of(each.toString()))
        .toArray(Bytes[]::new);
  }
}
