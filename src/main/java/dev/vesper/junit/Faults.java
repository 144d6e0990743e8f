package dev.vesper.junit;

import dev.vesper.Vesper;
import dev.vesper.bytes.Bytes;
import dev.vesper.embedded.Controlled;
import java.time.Duration;
import java.util.concurrent.TimeUnit;

/**
 * Makes a server misbehave, for testing timeouts and retries. Each method has had its effect when
 * it returns, and the rules end with the test.
 *
 * <p>A command is named as in {@code "GET"} or {@code "CLIENT SETNAME"}, in any letter case, and an
 * unknown name is an {@link IllegalArgumentException}. A rule applies to what clients send, and not
 * to what scripts call. It replaces the command's earlier rule of the same kind.
 */
public final class Faults {
  private final Controlled server;

  private Faults(Controlled server) {
    this.server = server;
  }

  /**
   * The faults of any server. Outside the JUnit extension and the Spring annotation, its rules last
   * until {@link #clear}.
   *
   * @param server a running server
   * @return its faults
   */
  public static Faults of(Vesper server) {
    return new Faults((Controlled) server);
  }

  /** Cuts every client's connection. The data stays, and clients may connect again. */
  public void dropConnections() {
    server.controls().dropConnections();
  }

  /**
   * Answers a command with an error instead of running it. Inside MULTI, that aborts the
   * transaction.
   *
   * @param command its name
   * @param error with its code, as in {@code "LOADING not yet"}
   */
  public void fail(String command, String error) {
    fail(command, error, Integer.MAX_VALUE);
  }

  /**
   * As {@link #fail(String, String)}, for the next few calls only.
   *
   * @param command its name
   * @param error with its code
   * @param times how many calls fail
   */
  public void fail(String command, String error, int times) {
    require(
        !error.isBlank() && error.chars().noneMatch(Character::isISOControl),
        "An error is one line of text");
    require(times > 0, "times must be at least 1");
    server.controls().fail(command, Bytes.ofUtf8(error).toString(), times);
  }

  /**
   * Holds a command back before it runs, and with it that client's later ones. Others go on.
   *
   * @param command its name
   * @param delay in real time, as a client's timeout is, whatever clock the server has
   */
  public void delay(String command, Duration delay) {
    delay(command, delay, Integer.MAX_VALUE);
  }

  /**
   * As {@link #delay(String, Duration)}, for the next few calls only.
   *
   * @param command its name
   * @param delay in real time
   * @param times how many calls wait
   */
  public void delay(String command, Duration delay, int times) {
    require(!delay.isNegative(), "A delay cannot be negative");
    require(times > 0, "times must be at least 1");
    server.controls().delay(command, TimeUnit.MILLISECONDS.convert(delay), times);
  }

  /** Ends all rules. Commands that are held back run at once. */
  public void clear() {
    server.controls().clearFaults();
  }

  private static void require(boolean sound, String message) {
    if (!sound) {
      throw new IllegalArgumentException(message);
    }
  }
}
