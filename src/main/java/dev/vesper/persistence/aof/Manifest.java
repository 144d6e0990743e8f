package dev.vesper.persistence.aof;

import dev.vesper.bytes.Bytes;
import dev.vesper.bytes.Integers;
import dev.vesper.bytes.Words;
import dev.vesper.persistence.disk.AtomicFile;
import dev.vesper.persistence.disk.Disk;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/**
 * The list of the log's files, in the order in which they load. Each line is {@code file NAME seq N
 * type T}: at most one base, which is a snapshot, and then the increments that follow it.
 *
 * @param history the files that a rewrite has replaced, and that may not be deleted yet
 */
public record Manifest(List<Part> parts, List<Part> history) {
  static final char BASE = 'b';
  static final char INCREMENT = 'i';
  static final Manifest EMPTY = new Manifest(List.of(), List.of());
  private static final char HISTORY = 'h';

  private static final long LARGEST = 1 << 20;

  /** One file. */
  public record Part(String name, long sequence, char type) {
    public boolean isIncrement() {
      return type == INCREMENT;
    }
  }

  public static Manifest read(Path file) throws IOException {
    if (Files.size(file) > LARGEST) {
      throw new IOException("it is too large for a manifest");
    }
    List<Part> parts = new ArrayList<>();
    List<Part> history = new ArrayList<>();
    List<String> lines = Files.readAllLines(file, StandardCharsets.ISO_8859_1);
    for (int i = 0; i < lines.size(); i++) {
      if (!lines.get(i).isBlank() && !lines.get(i).startsWith("#")) {
        Part part = parse(lines.get(i));
        if (part == null) {
          throw new IOException("line " + (i + 1) + " is not 'file NAME seq NUMBER type b|i|h'");
        } else if (part.type() == HISTORY) {
          history.add(part);
        } else {
          add(parts, part, i + 1);
        }
      }
    }
    if (parts.isEmpty()) {
      throw new IOException("it lists no file");
    }
    return new Manifest(history, List.of()).replacedBy(parts);
  }

  private static void add(List<Part> parts, Part part, int line) throws IOException {
    Manifest before = new Manifest(parts, List.of());
    if (part.type() == BASE && before.lastSequence(BASE) == 0) {
      parts.add(0, part);
    } else if (part.isIncrement() && part.sequence() > before.lastSequence(INCREMENT)) {
      parts.add(part);
    } else {
      throw new IOException("line " + line + " is a second base, or an increment out of order");
    }
  }

  private static @Nullable Part parse(String line) {
    List<Bytes> words = Objects.requireNonNullElse(Words.split(Bytes.of(line)), List.of());
    Map<String, Bytes> fields = new HashMap<>();
    for (int i = 0; i + 1 < words.size(); i += 2) {
      fields.put(words.get(i).toString().toLowerCase(Locale.ROOT), words.get(i + 1));
    }
    String name = fields.getOrDefault("file", Bytes.EMPTY).toUtf8();
    long sequence = Integers.parse(fields.getOrDefault("seq", Bytes.EMPTY));
    String type = fields.getOrDefault("type", Bytes.EMPTY).toString();
    boolean valid =
        words.size() % 2 == 0
            && name.matches("[^/\\\\\0]+")
            && sequence > 0
            && type.matches("[bih]");
    return valid ? new Part(name, sequence, type.charAt(0)) : null;
  }

  void write(Disk disk, Path file) throws IOException {
    StringBuilder text = new StringBuilder();
    for (Part part : Stream.concat(history.stream(), parts.stream()).toList()) {
      String quoted = Bytes.ofUtf8(part.name()).quoted();
      String name = quoted.matches("\"[^ '\\\\]+\"") ? part.name() : quoted;
      text.append("file " + name + " seq " + part.sequence() + " type " + part.type() + "\n");
    }
    try (AtomicFile out = new AtomicFile(disk, file)) {
      out.write(Bytes.of(text.toString()).toArray());
      out.commit();
    }
  }

  long lastSequence(char type) {
    return parts.stream()
        .filter(part -> part.type() == type)
        .mapToLong(Part::sequence)
        .max()
        .orElse(0);
  }

  Manifest with(Part part) {
    return new Manifest(Stream.concat(parts.stream(), Stream.of(part)).toList(), history);
  }

  /** Lists the live files, and as history all others that this one knows. */
  Manifest replacedBy(List<Part> live) {
    Set<String> names = live.stream().map(Part::name).collect(Collectors.toSet());
    return new Manifest(
        List.copyOf(live),
        Stream.concat(history.stream(), parts.stream())
            .filter(part -> !names.contains(part.name()))
            .map(part -> new Part(part.name(), part.sequence(), HISTORY))
            .toList());
  }
}
