package dev.vesper.command;

import java.util.ArrayList;
import java.util.EnumMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Consumer;

/** The text of INFO. Each part of the server adds the fields that it knows. */
public final class Info {
  /** The sections, in order. */
  public enum Section {
    SERVER("Server"),
    CLIENTS("Clients"),
    MEMORY("Memory"),
    PERSISTENCE("Persistence"),
    STATS("Stats"),
    REPLICATION("Replication"),
    CPU("CPU"),
    MODULES("Modules"),
    COMMANDSTATS("Commandstats"),
    ERRORSTATS("Errorstats"),
    LATENCYSTATS("Latencystats"),
    CLUSTER("Cluster"),
    KEYSPACE("Keyspace");

    private final String title;

    Section(String title) {
      this.title = title;
    }

    public boolean isDefault() {
      return this != COMMANDSTATS && this != LATENCYSTATS;
    }
  }

  /** Takes the fields of a section. */
  public static final class Fields {
    private final StringBuilder text = new StringBuilder();

    public Fields add(String name, Object value) {
      // A value such as a path must not be able to begin another field.
      Object shown = value instanceof Boolean on ? Integer.valueOf(on ? 1 : 0) : value;
      String line = (name + ":" + shown).replace('\r', ' ').replace('\n', ' ');
      text.append(line).append("\r\n");
      return this;
    }

    @Override
    public String toString() {
      return text.toString();
    }
  }

  private final Map<Section, List<Consumer<Fields>>> sources = new EnumMap<>(Section.class);

  public void add(Section section, Consumer<Fields> source) {
    sources.computeIfAbsent(section, s -> new ArrayList<>()).add(source);
  }

  public String render(Set<Section> sections) {
    Fields fields = new Fields();
    for (Section section : Section.values()) {
      if (sections.contains(section)) {
        fields.text.append(fields.text.isEmpty() ? "# " : "\r\n# ");
        fields.text.append(section.title).append("\r\n");
        sources.getOrDefault(section, List.of()).forEach(source -> source.accept(fields));
      }
    }
    return fields.text.toString();
  }
}
