package dev.vesper.conformance;

import dev.vesper.Vesper;
import dev.vesper.testing.Client;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** A running server, Vesper or Redis, that is known only by its port. */
final class Instance implements AutoCloseable {
  static final String VESPER = "Vesper";

  private final int port;
  private final Runnable stop;
  private final SocketClient admin;
  private final Map<String, String> firstSettings;

  private Instance(int port, Runnable stop) {
    this.port = port;
    this.stop = stop;
    this.admin = SocketClient.whenReady(port);
    this.firstSettings = settings();
  }

  /** Starts {@link #VESPER} in this JVM, or else a program, in a new folder under the parent. */
  static Instance start(String program, Path parent, List<String> settings) throws IOException {
    Path directory = Files.createTempDirectory(parent, "server");
    Map<String, String> all = new HashMap<>();
    all.putAll(Map.of("enable-debug-command", "yes", "repl-diskless-sync", "no"));
    for (int i = 0; i < settings.size(); i += 2) {
      all.put(settings.get(i), settings.get(i + 1));
    }
    if (all.containsKey("aclfile")) {
      all.put("aclfile", Files.createFile(directory.resolve(all.get("aclfile"))).toString());
    }
    if (program.equals(VESPER)) {
      Vesper.Builder builder = Vesper.builder().set("dir", directory.toString());
      all.forEach(builder::set);
      Vesper vesper = builder.start();
      return new Instance(vesper.port(), vesper::close);
    }
    List<String> flags = new ArrayList<>();
    all.forEach((name, value) -> flags.addAll(List.of("--" + name, value)));
    RealRedis redis = new RealRedis(program, directory, flags.toArray(String[]::new));
    return new Instance(redis.port(), redis::close);
  }

  int port() {
    return port;
  }

  /** A connection that no case uses. */
  Client admin() {
    return admin;
  }

  /** Undoes what a case may do to a server that it shares. */
  void reset() {
    admin.given("CLIENT UNPAUSE", "CLIENT KILL SKIPME yes", "FLUSHALL");
    admin.given("SCRIPT FLUSH", "FUNCTION FLUSH");
    settings()
        .forEach(
            (name, value) -> {
              if (!value.equals(firstSettings.get(name))) {
                admin.given("CONFIG SET %s '%s'".formatted(name, firstSettings.get(name)));
              }
            });
    admin.ask("ACL USERS").texts().stream()
        .filter(user -> !user.equals("default"))
        .forEach(user -> admin.given("ACL DELUSER " + user));
    admin.given("ACL LOG RESET", "SLOWLOG RESET", "LATENCY RESET", "CONFIG RESETSTAT");
  }

  private Map<String, String> settings() {
    List<String> pairs = admin.ask("CONFIG GET *").texts();
    Map<String, String> settings = new HashMap<>();
    for (int i = 0; i < pairs.size(); i += 2) {
      settings.put(pairs.get(i), pairs.get(i + 1));
    }
    return settings;
  }

  @Override
  public void close() {
    admin.close();
    stop.run();
  }
}
