package dev.vesper.cluster.hazelcast;

import com.hazelcast.config.Config;
import dev.vesper.cluster.link.Mesh;
import io.vertx.core.Completable;
import io.vertx.core.spi.cluster.NodeInfo;
import io.vertx.core.spi.cluster.RegistrationInfo;
import io.vertx.spi.cluster.hazelcast.HazelcastClusterManager;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.ConcurrentHashMap;

/**
 * Finds a node's bus address without a lookup. The address names its member, and Hazelcast's map of
 * addresses stalls while any member is stopped, and can lose entries when a split heals.
 */
final class Membership extends HazelcastClusterManager implements Mesh.Vetted {
  private static final int MOST_KEPT = 4096;

  /** Or each new connection of the bus would read a map that stalls in the same way. */
  private final Map<String, NodeInfo> addresses = new ConcurrentHashMap<>();

  Membership(Config config) {
    super(config);
  }

  @Override
  public void addRegistration(String address, RegistrationInfo info, Completable<Void> done) {
    if (address.startsWith(Mesh.ADDRESS)) {
      done.succeed();
    } else {
      super.addRegistration(address, info, done);
    }
  }

  @Override
  public void getRegistrations(String address, Completable<List<RegistrationInfo>> done) {
    if (address.startsWith(Mesh.ADDRESS)) {
      done.succeed(
          List.of(new RegistrationInfo(address.substring(Mesh.ADDRESS.length()), 0, false)));
    } else {
      super.getRegistrations(address, done);
    }
  }

  @Override
  public void getNodeInfo(String member, Completable<NodeInfo> done) {
    NodeInfo known = addresses.get(member);
    if (known != null) {
      done.succeed(known);
      return;
    }
    super.getNodeInfo(
        member,
        (found, failure) -> {
          if (found != null) {

            if (addresses.size() >= MOST_KEPT) {
              addresses.keySet().retainAll(getNodes());
            }
            addresses.put(member, found);
          }
          done.complete(found, failure);
        });
  }

  @Override
  public boolean hasFailed() {
    return isActive() && !getHazelcastInstance().getLifecycleService().isRunning();
  }

  @Override
  public Optional<String> addressOf(String member) {
    return Optional.ofNullable(addresses.get(member))
        .map(known -> known.host() + " " + known.port());
  }

  @Override
  public void learnAddress(String member, String address) {
    String[] words = address.split(" ", 2);
    addresses.putIfAbsent(member, new NodeInfo(words[0], Integer.parseInt(words[1]), null));
  }
}
