package dev.vesper.testing;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Words;
import java.util.List;
import java.util.Objects;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * A test's client. Replies come as short text that keeps their types apart: {@code +OK}, {@code
 * -ERR why}, {@code :1}, {@code "bulk"}, {@code ,1.5}, {@code [a, b]}, {@code %[key, value]},
 * {@code ~[a]}, {@code >[push]}, and the nulls {@code $-1}, {@code *-1} and {@code _}.
 */
public abstract class Client implements AutoCloseable {
  /** Sends a command without reading its reply. */
  public abstract void send(List<Bytes> words);

  /** The next reply, as a tree. */
  public abstract Reply next();

  @Override
  public abstract void close();

  /** Sends a line, split as an inline command is, without reading its reply. */
  public void send(String line) {
    send(Objects.requireNonNull(Words.split(Bytes.of(line)), line));
  }

  public String read() {
    return next().toString();
  }

  public Reply ask(String line) {
    send(line);
    return next();
  }

  /** Sends words as they are, one byte for each character. */
  public Reply ask(List<String> words) {
    send(words.stream().map(Bytes::of).toList());
    return next();
  }

  public String call(String line) {
    return ask(line).toString();
  }

  /** Asserts a command's reply. */
  public void expect(String line, String reply) {
    assertThat(call(line)).as(line).isEqualTo(reply);
  }

  /** Runs commands and asserts that none fails. */
  public void given(String... lines) {
    for (String line : lines) {
      assertThat(call(line)).as(line).doesNotStartWith("-");
    }
  }

  /** One field of INFO. */
  public String info(String field) {
    Matcher found =
        Pattern.compile("(?m)^" + Pattern.quote(field) + ":(.*)$").matcher(ask("INFO all").text());
    return found.find() ? found.group(1) : "";
  }
}
