package dev.vesper.search;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;

import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.Flag;
import dev.vesper.command.Info;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.config.Setting;
import dev.vesper.memory.Account;
import dev.vesper.memory.Use;
import dev.vesper.search.aggregate.Cursors;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Index;
import dev.vesper.search.match.SearchSettings;
import dev.vesper.search.suggest.SuggestCommands;
import dev.vesper.search.suggest.SuggestionsType;
import dev.vesper.search.work.Words;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** Search, as RediSearch 8.0 has it. */
public final class SearchExtension implements Extension {
  private static final int VERSION = 80002;

  @Override
  public List<DataType<?>> types() {
    return List.of(new SuggestionsType());
  }

  @Override
  public List<Setting<?>> settings() {
    return SearchSettings.ALL;
  }

  @Override
  public void register(Host host) {
    Account account = host.ledger().open(Use.COMMAND);
    Catalog catalog = new Catalog(host.data(), host.writes(), account);
    host.data().modules().add(catalog);
    Indexes indexes = new Indexes(catalog, account);
    CommandTable.Family family =
        host.commands().family("search", Category.SEARCH).inModule("search", VERSION);
    declare(family, new DefinitionCommands(indexes));
    declare(
        family, new QueryCommands(indexes, new Cursors(catalog, host.ledger().open(Use.CLIENTS))));
    SuggestCommands.register(family, indexes::work);
    family.container("ft.config", "Commands for the settings of search.");
    family
        .add("ft.config|get name", 3)
        .runs(ConfigCommands::get, "Returns a setting of search, or for * all of them.");
    family
        .add("ft.config|set name value", 4, Flag.ADMIN, Flag.COORDINATED)
        .routed(RequestPolicy.ALL_NODES, ResponsePolicy.FIRST)
        .runs(ConfigCommands::set, "Changes a setting of search.");
    for (String name : List.of("ft.hybrid", "ft.profile", "ft.spellcheck")) {
      family
          .add(name + " [argument ...]", -1, READONLY)
          .runs(SearchExtension::refuse, "Is refused: it is not supported.");
    }
    host.info()
        .add(
            new Info.Section("Search", false),
            fields ->
                fields
                    .add("search_number_of_indexes", catalog.all().size())
                    .add(
                        "search_used_memory_indexes",
                        catalog.all().stream().mapToLong(Index::memory).sum()));
  }

  private static void refuse(Call call) {
    throw Words.unsupported(call.command().name().toUpperCase(Locale.ROOT));
  }

  private static void declare(CommandTable.Family family, DefinitionCommands commands) {
    onAll(family, "ft.create index [option ...] SCHEMA field [field ...]", -2, WRITE, DENYOOM)
        .runs(commands::create, "Makes an index over hashes or JSON documents.");
    onAll(
            family,
            "ft.alter index [SKIPINITIALSCAN] SCHEMA ADD field [field ...]",
            -5,
            WRITE,
            DENYOOM)
        .runs(commands::alter, "Adds fields to an index.");
    onAll(family, "ft.dropindex index [DD]", -2, WRITE)
        .category(Category.DANGEROUS)
        .runs(commands::drop, "Removes an index, and with DD its documents.");
    onAll(family, "ft.aliasadd alias index", 3, WRITE, DENYOOM)
        .runs(call -> commands.alias(call, false), "Gives an index another name.");
    onAll(family, "ft.aliasupdate alias index", 3, WRITE, DENYOOM)
        .runs(
            call -> commands.alias(call, true), "Points an alias, which may be new, at an index.");
    onAll(family, "ft.aliasdel alias", 2, WRITE).runs(commands::removeAlias, "Removes an alias.");
    onAll(family, "ft.synupdate index group [SKIPINITIALSCAN] term [term ...]", -4, WRITE, DENYOOM)
        .runs(commands::addSynonyms, "Adds words to a group of synonyms.");
    onAny(family, "ft.syndump index", 2)
        .runs(commands::synonyms, "Returns each word's groups of synonyms.");
    onAny(family, "ft._list", 1).runs(commands::list, "Returns the names of the indexes.");
  }

  private static void declare(CommandTable.Family family, QueryCommands commands) {
    gathered(family, "ft.search index query [option ...]", -3)
        .runs(commands::search, "Returns the documents that match a query.");
    gathered(family, "ft.aggregate index query [step ...]", -3)
        .runs(commands::aggregate, "Filters, groups, sorts and transforms the matches of a query.");
    gathered(family, "ft.tagvals index field", -3)
        .runs(commands::tags, "Returns the values of a TAG field.");
    gathered(family, "ft.info index", -2)
        .runs(commands::info, "Returns an index's definition, size and progress.");
    onAny(family, "ft.explain index query [option ...]", -3)
        .runs(call -> commands.explain(call, false), "Returns how a query is read.");
    onAny(family, "ft.explaincli index query [option ...]", -3)
        .runs(call -> commands.explain(call, true), "The same, as an array of lines.");
    family.container("ft.cursor", "Commands for the cursors of FT.AGGREGATE.");
    onAny(family, "ft.cursor|read index cursor [COUNT count]", -4)
        .runs(commands::read, "Returns a cursor's next rows.");
    onAny(family, "ft.cursor|del index cursor", 4).runs(commands::delete, "Drops a cursor.");
  }

  private static Command.Builder onAll(
      CommandTable.Family family, String syntax, int arity, Flag... flags) {
    Flag[] all = Stream.concat(Stream.of(flags), Stream.of(Flag.COORDINATED)).toArray(Flag[]::new);
    return family.add(syntax, arity, all).routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.FIRST);
  }

  private static Command.Builder onAny(CommandTable.Family family, String syntax, int arity) {
    return family
        .add(syntax, arity, READONLY, Flag.COORDINATED)
        .routed(RequestPolicy.OWNER, ResponsePolicy.FIRST);
  }

  private static Command.Builder gathered(CommandTable.Family family, String syntax, int arity) {
    return family
        .add(syntax, arity, READONLY, Flag.COORDINATED)
        .routed(RequestPolicy.ALL_SHARDS, ResponsePolicy.GATHER);
  }
}
