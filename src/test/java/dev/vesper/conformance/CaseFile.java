package dev.vesper.conformance;

import static java.nio.charset.StandardCharsets.ISO_8859_1;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** The cases of one family of commands. */
record CaseFile(Path path, List<Case> cases) {
  private static final Path FOLDER = Path.of("src/test/resources/commands");
  private static final Pattern MARK = Pattern.compile("@(since|before|vesper|alone) ?(.*?): (.+)");

  static List<CaseFile> all() throws IOException {
    List<CaseFile> files = new ArrayList<>();
    try (Stream<Path> paths = Files.list(FOLDER)) {
      for (Path path : paths.filter(it -> it.toString().endsWith(".cases")).sorted().toList()) {
        files.add(parse(path, Files.readAllLines(path, ISO_8859_1)));
      }
    }
    return files;
  }

  /** What comes before the first case, marks too, belongs to every case. */
  static CaseFile parse(Path path, List<String> lines) {
    Case top = new Case("", new ArrayList<>(), List.of(), new ArrayList<>());
    List<Case> cases = new ArrayList<>();
    Case open = top;
    for (int i = 0; i < lines.size(); i++) {
      String line = lines.get(i).strip();
      String place = path.getFileName() + ":" + (i + 1);
      if (line.startsWith("== ")) {
        open =
            new Case(
                line.substring(3), new ArrayList<>(top.marks()), top.steps(), new ArrayList<>());
        cases.add(open);
      } else if (line.startsWith("@")) {
        open.marks().add(mark(place, line));
      } else if (!line.isEmpty() && !line.startsWith("#")) {
        open.steps().add(Step.parse(place, line));
      }
    }
    return new CaseFile(path, cases);
  }

  private static Case.Mark mark(String place, String line) {
    Matcher parts = MARK.matcher(line);
    if (!parts.matches()) {
      throw new IllegalArgumentException(place + ": not a known mark with a reason: " + line);
    }
    return new Case.Mark(
        Case.Kind.valueOf(parts.group(1).toUpperCase(Locale.ROOT)),
        parts.group(2).isEmpty() ? List.of() : List.of(parts.group(2).split(" ", -1)),
        parts.group(3));
  }
}
