package dev.vesper.search.index;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.CommandException;
import dev.vesper.command.DataAccess;
import dev.vesper.command.Effect;
import dev.vesper.command.ModuleState;
import dev.vesper.keyspace.Database;
import dev.vesper.keyspace.WriteListener;
import dev.vesper.memory.Account;
import dev.vesper.rdb.AuxFormat;
import dev.vesper.search.schema.Declared;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.DefinitionFormat;
import dev.vesper.search.schema.Document;
import dev.vesper.search.text.Stemmers;
import dev.vesper.search.work.Work;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A server's indexes and their aliases. It listens to writes only from its first index on. */
public final class Catalog implements ModuleState {
  private static final int MOST_INDEXES = 1024;
  private static final int NAME_BYTES = 200;

  private final DataAccess data;
  private final Consumer<WriteListener> writes;
  private final Map<String, Index> indexes = new LinkedHashMap<>();
  private final Map<String, Index> aliases = new HashMap<>();

  /** What each index's definition, aliases and synonyms have been charged. */
  private final Map<Index, Long> charged = new HashMap<>();

  private final Stemmers stemmers = new Stemmers();
  private final Room room;
  private final Indexer indexer;
  private boolean listening;

  public Catalog(DataAccess data, Consumer<WriteListener> writes, Account account) {
    this.room = new Room(data.keyspace(), account);
    this.data = data;
    this.writes = writes;
    this.indexer = new Indexer(data, room, indexes.values(), this::clear);
  }

  public Collection<Index> all() {
    return indexes.values();
  }

  /** By its name or an alias. */
  public @Nullable Index find(String name) {
    Index index = indexes.get(name);
    return index != null ? index : aliases.get(name);
  }

  public boolean hasIndex(String name) {
    return indexes.containsKey(name);
  }

  public @Nullable Index ofAlias(String alias) {
    return aliases.get(alias);
  }

  public void create(Definition definition) {
    if (indexes.containsKey(definition.name())) {
      throw CommandException.of("Index already exists");
    } else if (indexes.size() >= MOST_INDEXES) {
      throw CommandException.of("A server is limited to " + MOST_INDEXES + " indexes");
    }
    Index index = add(new Declared(definition));
    if (!definition.has(Definition.Option.SKIPINITIALSCAN)) {
      indexer.scan(index);
    }
  }

  private Index add(Declared declared) {
    if (!listening) {
      listening = true;
      writes.accept(indexer);
      data.afterEachCall().accept(indexer::catchUp);
    }
    Index index = new Index(declared, stemmers, room);
    indexes.put(declared.definition().name(), index);
    charge(index, declared.definition().weight());
    return index;
  }

  private void charge(Index index, long bytes) {
    charged.merge(index, bytes, Long::sum);
    data.keyspace().countBesideKeys(bytes);
  }

  public void alter(Index index, Definition definition) {
    charge(index, definition.weight() - index.definition().weight());
    index.redefine(definition);
  }

  /** Indexes every key again, in the background. */
  public void rescan(Index index) {
    indexer.scan(index);
  }

  public void drop(Index index) {
    index.clear();
    indexes.remove(index.definition().name());
    index.declared().aliases().forEach(aliases::remove);
    data.keyspace().countBesideKeys(-charged.getOrDefault(index, 0L));
    charged.remove(index);
  }

  public void addAlias(String alias, Index index) {
    removeAlias(alias);
    aliases.put(alias, index);
    index.declared().aliases().add(alias);
    charge(index, NAME_BYTES + alias.length());
  }

  public void removeAlias(String alias) {
    Index index = aliases.remove(alias);
    if (index != null) {
      index.declared().aliases().remove(alias);
      charge(index, -NAME_BYTES - alias.length());
    }
  }

  public void addSynonym(Index index, String group, String word) {
    if (index.declared().addSynonym(group, word)) {
      charge(index, NAME_BYTES + group.length() + word.length());
    }
  }

  /** Before a query: brings the index up to the last write, and to the present time. */
  public void refresh(Index index, Work work) {
    indexer.catchUp();
    work.finish(() -> indexer.refresh(index));
  }

  /** The key's value, without any mark on it. */
  public @Nullable Document read(Index index, Doc doc) {
    return Document.of(
        indexer.database().peek(Bytes.of(doc.key)), index.definition().isJson(), indexer.past());
  }

  public DataAccess data() {
    return data;
  }

  @Override
  public AuxFormat format() {
    return new DefinitionFormat();
  }

  @Override
  public List<List<Bytes>> commands() {
    return all().stream().flatMap(index -> index.declared().commands().stream()).toList();
  }

  @Override
  public List<List<Bytes>> removal() {
    return indexes.keySet().stream()
        .map(name -> Effect.of("FT.DROPINDEX").and(name).words())
        .toList();
  }

  @Override
  public void load(List<List<Bytes>> commands) {
    indexer.setLoading(true);
    for (Declared saved : Declared.of(commands)) {
      Index namesake = indexes.get(saved.definition().name());
      if (namesake != null) {
        drop(namesake);
      }
      Index index = add(new Declared(saved.definition()));
      saved.aliases().forEach(alias -> addAlias(alias, index));
      saved
          .synonyms()
          .forEach((word, groups) -> groups.forEach(group -> addSynonym(index, group, word)));
      index.beginScan();
    }
  }

  @Override
  public void arrived(Database database, Bytes key) {
    indexer.arrived(database, key);
  }

  @Override
  public void loaded() {
    indexer.setLoading(false);
  }

  @Override
  public void clear() {
    List.copyOf(all()).forEach(this::drop);
  }
}
