package dev.vesper.search;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Doc;
import dev.vesper.search.index.DocTable;
import dev.vesper.search.index.Index;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.work.Words;
import dev.vesper.search.work.Work;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** The commands that make, change and list indexes. */
final class DefinitionCommands {
  private static final Bytes DEL = Bytes.of("DEL");

  private final Indexes indexes;
  private final Catalog catalog;

  DefinitionCommands(Indexes indexes) {
    this.indexes = indexes;
    this.catalog = indexes.catalog();
  }

  void create(Call call) {
    requireFirstDatabase(call, "Cannot create index on db != 0");
    Definition definition = new Definition(call.argsFrom(0));
    Indexes.check(call, definition, false);
    Index hidden = catalog.ofAlias(definition.name());
    if (hidden != null) {
      // A name wins over an alias, so this takes the alias from its index.
      Indexes.check(call, hidden.definition(), false);
    }
    catalog.create(definition);
    indexes.changed(call);
  }

  private static void requireFirstDatabase(Call call, String error) {
    if (call.session().database() != 0) {
      throw CommandException.of(error);
    }
  }

  void alter(Call call) {
    Index index = indexes.named(call, 1);
    Words words = new Words(call.argsFrom(0), 2);
    boolean scans = !words.take("SKIPINITIALSCAN");
    if (!words.take("SCHEMA")) {
      throw CommandException.of("ALTER must be followed by SCHEMA");
    } else if (!words.take("ADD")) {
      throw CommandException.of("Unknown action passed to ALTER SCHEMA");
    } else if (!words.hasNext()) {
      throw CommandException.of("No fields provided");
    }
    catalog.alter(index, index.definition().with(call.argsFrom(words.position())));
    if (scans) {
      catalog.rescan(index);
    }
    indexes.changed(call);
  }

  void drop(Call call) {
    Index index = indexes.named(call, 1);
    if (call.size() == 2) {
      catalog.drop(index);
      indexes.changed(call);
      return;
    } else if (call.size() > 3 || !call.arg(2).is("dd")) {
      throw CommandException.of("Unknown argument");
    }
    requireFirstDatabase(call, "Cannot delete an index's documents from db != 0");
    Indexes.check(call, index.definition(), true);
    DocTable docs = index.docs();
    catalog.drop(index);
    catalog.data().changedBesideKeys().run();
    // A replica's scan may be elsewhere, so it is told each key.
    call.effect(call.arg(0), call.arg(1));
    int[] next = {0};
    Work work = indexes.work();
    work.finish(
        () -> {
          for (int i = 0; i < 256 && next[0] < docs.end(); i++) {
            Doc doc = docs.get(next[0]);
            next[0] = docs.skipGaps(next[0] + 1);
            Bytes key = doc == null ? null : Bytes.of(doc.key());
            if (key != null
                && !catalog.data().strays().contains(key)
                && call.db().delete(key, KeyEvent.DEL)) {
              call.effect(DEL, key);
            }
          }
          return next[0] >= docs.end();
        });
    work.run(call, indexes::changed);
  }

  void alias(Call call, boolean replaces) {
    Index index = indexes.named(call, 2);
    String alias = call.key().toString();
    Index before = catalog.ofAlias(alias);
    if (before != null && !replaces) {
      throw CommandException.of("Alias already exists");
    } else if (catalog.hasIndex(alias)) {
      throw CommandException.of("Alias conflicts with an existing index name");
    } else if (before != null) {
      Indexes.check(call, before.definition(), false);
    }
    catalog.addAlias(alias, index);
    indexes.changed(call);
  }

  void removeAlias(Call call) {
    Index index = catalog.ofAlias(call.key().toString());
    if (index == null) {
      throw CommandException.of("Alias does not exist");
    }
    Indexes.check(call, index.definition(), false);
    catalog.removeAlias(call.key().toString());
    indexes.changed(call);
  }

  void addSynonyms(Call call) {
    Index index = indexes.named(call, 1);
    Words words = new Words(call.argsFrom(0), 3);
    boolean scans = !words.take("SKIPINITIALSCAN");
    call.reserve(words.remaining() * (200L + call.arg(2).length()));
    String group = call.arg(2).toString();
    words.rest().forEach(word -> catalog.addSynonym(index, group, word));
    if (scans) {
      catalog.rescan(index);
    }
    indexes.changed(call);
  }

  void synonyms(Call call) {
    Map<String, Set<String>> synonyms = indexes.named(call, 1).declared().synonyms();
    call.reply().map(synonyms.size());
    synonyms.forEach((word, groups) -> Values.write(List.copyOf(groups), call.reply().field(word)));
  }

  void list(Call call) {
    List<Definition> all =
        catalog.all().stream()
            .map(Index::definition)
            .filter(each -> Indexes.allows(call, each, false))
            .toList();
    call.reply().set(all.size());
    all.forEach(each -> IndexInfo.text(each.name(), call.reply()));
  }
}
