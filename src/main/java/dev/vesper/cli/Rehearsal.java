package dev.vesper.cli;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.net.Socket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.UUID;
import java.util.concurrent.locks.LockSupport;

/**
 * Starts a server of its own, gives it common commands and stops it, so that {@code bin/vesper}'s
 * archive has the classes that those need.
 */
final class Rehearsal {
  private static final String COMMANDS =
      """
      SET k 1 EX 9
      GET k
      INCR k
      MGET k k
      TTL k
      HSET h f v
      HGETALL h
      LPUSH l a
      LRANGE l 0 9
      RPOP l
      SADD s a
      SMEMBERS s
      ZADD z 1.5 a
      ZRANGE z 0 9 WITHSCORES
      XADD x MAXLEN 9 * f v
      XRANGE x - +
      SCAN 0 MATCH k*
      EVAL "return redis.call('GET', KEYS[1])" 1 k
      EVAL "for i=1,5000 do end return cjson.encode(cjson.decode(ARGV[1]))" 0 [1]
      MULTI
      DEL k
      EXEC
      """;
  private static final int ROUNDS = 200;
  private static final int ATTEMPTS = 600;

  private Rehearsal() {}

  public static void main(String[] args) throws IOException {
    InetAddress host = InetAddress.getLoopbackAddress();
    int port;
    try (ServerSocket free = new ServerSocket(0, 1, host)) {
      port = free.getLocalPort();
    }
    // Nobody else can use this server, and no other that has taken the port runs the commands.
    String user = UUID.randomUUID().toString();
    Path directory = Files.createTempDirectory("vesper");
    Path settings = directory.resolve("vesper.conf");
    directory.toFile().deleteOnExit();
    settings.toFile().deleteOnExit();
    Files.writeString(settings, "user default off\nuser " + user + " on nopass ~* &* +@all\n");
    new Thread(() -> perform(host, port, user)).start();
    Main.main(
        new String[] {
          settings.toString(),
          "--bind=" + host.getHostAddress(),
          "--port=" + port,
          "--dir=" + directory,
          "--save="
        });
  }

  private static void perform(InetAddress host, int port, String user) {
    for (int attempt = 0; attempt < ATTEMPTS; attempt++) {
      try (Socket client = new Socket(host, port)) {
        client.getOutputStream().write(("AUTH " + user + " -\n").getBytes(UTF_8));
        if (client.getInputStream().read() != '+') {
          break;
        }
        String all = COMMANDS.repeat(ROUNDS) + "HELLO 3\nDBSIZE\nINFO\nSHUTDOWN NOSAVE\n";
        client.getOutputStream().write(all.getBytes(UTF_8));
        client.getInputStream().readAllBytes();
        return;
      } catch (IOException notYet) {
        LockSupport.parkNanos(100_000_000);
      }
    }
    Runtime.getRuntime().halt(1);
  }
}
