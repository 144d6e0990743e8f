package dev.vesper.search.schema;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Effect;
import dev.vesper.search.text.Texts;
import java.util.ArrayList;
import java.util.List;
import java.util.NavigableMap;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;

/**
 * An index with its aliases and synonyms: all that is saved of it.
 *
 * @param synonyms the groups of each word
 */
public record Declared(
    Definition definition, Set<String> aliases, NavigableMap<String, Set<String>> synonyms) {
  public Declared(Definition definition) {
    this(definition, new TreeSet<>(), new TreeMap<>());
  }

  /** The reverse of {@link #commands()}, for any number of indexes. */
  public static List<Declared> of(List<List<Bytes>> commands) {
    List<Declared> all = new ArrayList<>();
    for (List<Bytes> words : commands) {
      if (words.get(0).is("ft.create")) {
        all.add(new Declared(new Definition(words)));
      } else if (words.get(0).is("ft.aliasadd")) {
        all.get(all.size() - 1).aliases().add(words.get(1).toString());
      } else {
        all.get(all.size() - 1)
            .addSynonym(words.get(2).toString(), words.get(words.size() - 1).toString());
      }
    }
    return all;
  }

  /** Tells whether that is new. */
  public boolean addSynonym(String group, String word) {
    return synonyms.computeIfAbsent(Texts.lower(word), any -> new TreeSet<>()).add(group);
  }

  public List<List<Bytes>> commands() {
    String name = definition.name();
    List<List<Bytes>> commands = new ArrayList<>(List.of(definition.command()));
    aliases.forEach(alias -> commands.add(Effect.of("FT.ALIASADD").and(alias).and(name).words()));
    synonyms.forEach(
        (word, groups) ->
            groups.forEach(
                group ->
                    commands.add(
                        Effect.of("FT.SYNUPDATE").and(name).and(group).and(word).words())));
    return commands;
  }
}
