package dev.vesper.cluster.raft;

import java.util.concurrent.CompletableFuture;

/** Carries a voter's requests to another. Any thread may call it. */
@FunctionalInterface
public interface Transport {
  /** The other node gives both texts to {@link RaftNode#answer}. */
  CompletableFuture<String> ask(String node, String method, String request);
}
