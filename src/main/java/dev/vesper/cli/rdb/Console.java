package dev.vesper.cli.rdb;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.FileDescriptor;
import java.io.FileInputStream;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.PrintStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.InstantSource;

/** A tool's standard streams and its clock. Unlike System.out, {@code out} reports a failure. */
record Console(
    InputStream in,
    OutputStream out,
    PrintStream err,
    boolean outIsTerminal,
    boolean errIsTerminal,
    InstantSource clock) {
  private static final int FILE_TYPE = 0xf000;
  private static final int CHARACTER_DEVICE = 0x2000;

  static Console ofProcess() {
    return new Console(
        new FileInputStream(FileDescriptor.in),
        new FileOutputStream(FileDescriptor.out),
        System.err,
        isTerminal(1),
        isTerminal(2),
        InstantSource.system());
  }

  /** Java's own test is false as soon as the input or the output is redirected. */
  private static boolean isTerminal(int descriptor) {
    try {
      Path file = Path.of("/dev/fd/" + descriptor);
      return ((int) Files.getAttribute(file, "unix:mode") & FILE_TYPE) == CHARACTER_DEVICE
          && !Files.isSameFile(file, Path.of("/dev/null"));
    } catch (IOException | UnsupportedOperationException | IllegalArgumentException e) {
      return false;
    }
  }

  /** For a tool whose output flows while it reads, and would mix with the progress line. */
  Console whileWriting() {
    return new Console(in, out, err, outIsTerminal, errIsTerminal && !outIsTerminal, clock);
  }

  void print(CharSequence text) throws IOException {
    out.write(text.toString().getBytes(UTF_8));
    out.flush();
  }

  void warn(String message) {
    err.println((errIsTerminal ? Progress.ERASE : "") + "vesper rdb: " + Text.plain(message));
  }
}
