package dev.vesper.config.source;

import dev.vesper.config.Directive;
import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.InvalidPathException;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Deque;
import java.util.List;
import java.util.Locale;
import java.util.regex.Pattern;
import java.util.regex.PatternSyntaxException;

/** Reads files in either format into a layer, and the files that they include. It blocks. */
final class ConfigFiles {
  static final int MAX_BYTES = 4 << 20;
  private static final int MAX_DEPTH = 16;
  private static final int MAX_INCLUDES = 1000;
  private static final Pattern WILDCARD = Pattern.compile("[*?\\[]");

  private final Layer layer;
  private final Deque<Path> reading = new ArrayDeque<>();
  private int includes;

  ConfigFiles(Layer layer) {
    this.layer = layer;
  }

  /** Refuses what cannot be a config file, before anything reads it whole. */
  static void check(Path file, String context) {
    String attempt = context + "Cannot read the config file " + file;
    try {
      if (Files.size(file) > MAX_BYTES) {
        throw new StartupException(attempt + ": it is larger than 4 MB");
      } else if (!Files.isRegularFile(file)) {
        throw new StartupException(attempt + ": it is not a regular file");
      } else if (!Files.isReadable(file)) {
        throw new AccessDeniedException(file.toString());
      }
    } catch (IOException e) {
      throw StartupException.ofFile(attempt, e);
    }
  }

  void read(Path file) {
    check(file, "");
    try {
      parse(file, Files.readAllBytes(file));
    } catch (IOException e) {
      throw StartupException.ofFile("Cannot read the config file " + file, e);
    }
  }

  void parse(Path file, byte[] content) {
    String text = Text.decodeFile(content);
    if (text.indexOf('\0') >= 0) {
      throw new StartupException(
          file + " is not text in UTF-8, or in UTF-16 with a byte-order mark");
    }
    reading.push(file);
    if (isJson(file, text)) {
      JsonFormat.read(text, line -> file + ":" + line, layer);
    } else {
      RedisConfFormat.read(text, line -> file + ":" + line, layer);
    }
    reading.pop();
  }

  void include(String pattern, String origin) {
    try {
      for (Path file : expand(Path.of(pattern))) {
        check(file, origin + ": ");
        if (reading.size() >= MAX_DEPTH || ++includes > MAX_INCLUDES) {
          throw new StartupException(
              origin
                  + ": includes form a loop, nest over "
                  + MAX_DEPTH
                  + " deep or number over "
                  + MAX_INCLUDES);
        }
        parse(file, Files.readAllBytes(file));
      }
    } catch (IOException e) {
      throw StartupException.ofFile(origin + ": Cannot include " + pattern, e);
    } catch (InvalidPathException | PatternSyntaxException e) {
      throw new StartupException(origin + ": not a valid path: " + Directive.quote(pattern), e);
    }
  }

  /** Looks in the working directory, as Redis does, and failing that beside the including file. */
  private List<Path> expand(Path pattern) throws IOException {
    List<Path> found = matches(pattern.toAbsolutePath());
    if (found.isEmpty() && !reading.isEmpty()) {
      found = matches(reading.element().resolveSibling(pattern));
    }
    return found.isEmpty() && !WILDCARD.matcher(pattern.toString()).find()
        ? List.of(pattern)
        : found;
  }

  private static List<Path> matches(Path pattern) throws IOException {
    Path parent = pattern.getParent();
    if (Files.exists(pattern)) {
      return List.of(pattern);
    } else if (parent == null || !WILDCARD.matcher(pattern.toString()).find()) {
      return List.of();
    }
    String name = pattern.getFileName().toString();
    List<Path> found = new ArrayList<>();
    for (Path directory : matches(parent)) {
      if (Files.isDirectory(directory)) {
        try (DirectoryStream<Path> entries = Files.newDirectoryStream(directory, name)) {
          entries.forEach(found::add);
        }
      }
    }
    found.removeIf(file -> file.getFileName().toString().startsWith(".") && !name.startsWith("."));
    Collections.sort(found);
    return found;
  }

  static boolean isJson(Path file, String text) {
    return text.stripLeading().startsWith("{")
        || file.toString().toLowerCase(Locale.ROOT).endsWith(".json");
  }
}
