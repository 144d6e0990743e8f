package dev.vesper.conformance;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Reply;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** One run of one case: its connections, its variables, and the servers that only it uses. */
final class CaseRun implements AutoCloseable {
  /** Only keeps a broken case from hanging. */
  private static final Duration PATIENCE = Duration.ofSeconds(Long.getLong("cases.patience", 20));

  private static final Pattern VARIABLE = Pattern.compile("\\$\\{(\\w+)}");
  private static final String PEER = "peer";

  private final String program;
  private final Path directory;
  private final List<Instance> started = new ArrayList<>();
  private final Map<String, SocketClient> connections = new HashMap<>();
  private final Map<String, String> variables = new HashMap<>();
  private final List<String> failures = new ArrayList<>();
  private Instance server;

  CaseRun(String program, Path directory, Instance shared) {
    this.program = program;
    this.directory = directory;
    this.server = shared;
  }

  /** Goes on after a wrong reply, so that one run shows them all. */
  void check(Case test) throws IOException {
    if (test.ownServer().isPresent()) {
      server = start(test.ownServer().get());
    } else {
      server.reset();
    }
    if (test.steps().stream().anyMatch(step -> step.connection().equals(PEER))) {
      int port = start(List.of()).port();
      connections.put(PEER, connect(port));
      variables.put(PEER, Integer.toString(port));
    }
    for (Step step : Stream.concat(test.fixture().stream(), test.steps().stream()).toList()) {
      try {
        take(step);
      } catch (UncheckedIOException | IllegalArgumentException e) {
        fail(step, e);
        break;
      }
    }
    if (!failures.isEmpty()) {
      throw new AssertionError("on " + program + "\n" + String.join("\n", failures));
    }
  }

  private void take(Step step) {
    SocketClient client =
        connections.computeIfAbsent(step.connection(), name -> connect(server.port()));
    switch (step.expected()) {
      case Step.SILENT -> send(client, step);
      case Step.CLOSED -> {
        send(client, step);
        if (!client.isClosedByServer()) {
          fail(step, "an open connection");
        }
      }
      case Step.BLOCKS -> {
        int before = blockedClients();
        send(client, step);
        if (!soon(() -> blockedClients() > before)) {
          fail(step, "no blocked client");
        }
      }
      default -> expectReply(client, step);
    }
  }

  private void expectReply(SocketClient client, Step step) {
    Predicate<Reply> expected =
        ReplyPattern.parse(step.expected().isEmpty() ? "?" : filled(step.expected()), variables);
    Reply[] last = new Reply[1];
    BooleanSupplier attempt =
        () -> {
          send(client, step);
          last[0] = client.next();
          return expected.test(last[0]);
        };
    if (!(step.repeats() ? soon(attempt) : attempt.getAsBoolean())) {
      fail(step, last[0]);
    }
  }

  private void send(SocketClient client, Step step) {
    if (!step.command().isEmpty()) {
      client.send(step.words().stream().map(word -> Bytes.of(filled(word.toString()))).toList());
    }
  }

  private String filled(String text) {
    return VARIABLE
        .matcher(text)
        .replaceAll(
            use -> {
              if (!variables.containsKey(use.group(1))) {
                throw new IllegalArgumentException(use.group() + " has no value");
              }
              return Matcher.quoteReplacement(variables.get(use.group(1)));
            });
  }

  private int blockedClients() {
    return Integer.parseInt(server.admin().info("blocked_clients"));
  }

  private static boolean soon(BooleanSupplier condition) {
    long start = System.nanoTime();
    while (!condition.getAsBoolean()) {
      if (System.nanoTime() - start > PATIENCE.toNanos()) {
        return false;
      }
      LockSupport.parkNanos(2_000_000);
    }
    return true;
  }

  private void fail(Step step, Object actual) {
    failures.add(
        "%s: %s%n  expected %s%n  but got  %s"
            .formatted(
                step.place(),
                step.command(),
                step.expected().isEmpty() ? "no error" : step.expected(),
                actual));
  }

  private Instance start(List<String> settings) throws IOException {
    Instance instance = Instance.start(program, directory, settings);
    started.add(instance);
    return instance;
  }

  private static SocketClient connect(int port) {
    SocketClient client = new SocketClient(port);
    try {
      client.socket().setSoTimeout((int) PATIENCE.toMillis());
    } catch (IOException e) {
      throw new UncheckedIOException(e);
    }
    return client;
  }

  @Override
  public void close() {
    connections.values().forEach(SocketClient::close);
    started.forEach(Instance::close);
  }
}
