package dev.vesper.script;

import static dev.vesper.command.CommandException.error;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.FunctionLibraries;
import dev.vesper.memory.Ledger;
import dev.vesper.memory.OverBudgetException;
import dev.vesper.script.FunctionLibrary.Entry;
import java.time.Duration;
import java.util.Collection;
import java.util.HashMap;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** The function libraries of a server. A change that fails leaves them as they were. */
final class Libraries implements FunctionLibraries {
  /** What becomes of the libraries that are there when a dump is restored. */
  enum Policy {
    APPEND,
    REPLACE,
    FLUSH
  }

  private static final Duration LOAD_LIMIT = Duration.ofMillis(500);

  /** What loaded once must load again on a cold JVM, but a damaged file must not hang the start. */
  private static final Duration RELOAD_LIMIT = Duration.ofSeconds(30);

  private final Runner runner;
  private final Ledger ledger;
  private final CodeMemory memory;
  private final Map<String, FunctionLibrary> byName = new LinkedHashMap<>();
  private final Map<String, Entry> functions = new HashMap<>();

  Libraries(Runner runner, Ledger ledger) {
    this.runner = runner;
    this.ledger = ledger;
    this.memory = new CodeMemory(ledger);
  }

  @Override
  public List<Bytes> sources() {
    return all().stream().map(FunctionLibrary::source).toList();
  }

  @Override
  public void load(Bytes source) {
    load(source, false, true);
  }

  @Override
  public void clear() {
    byName.clear();
    memory.clear();
    functions.clear();
    runner.dropTranslations();
  }

  Collection<FunctionLibrary> all() {
    return byName.values();
  }

  int functionCount() {
    return functions.size();
  }

  @Nullable Entry find(String name) {
    return functions.get(Entry.key(name));
  }

  /** Adds a library, from a client or from the server's own files, and returns its name. */
  String load(Bytes source, boolean replaces, boolean fromFile) {
    if (!fromFile && !memory.hasRoom(source)) {
      throw new OverBudgetException();
    }
    LibraryLoader loader = new LibraryLoader(source);
    if (!replaces && byName.containsKey(loader.name())) {
      throw error("Library '" + loader.name() + "' already exists");
    }
    install(List.of(loader.load(runner.sandbox(), fromFile ? RELOAD_LIMIT : LOAD_LIMIT)));
    return loader.name();
  }

  void restore(List<Bytes> sources, Policy policy, boolean fromFile) {
    Libraries restored = new Libraries(runner, ledger);
    try {
      sources.forEach(source -> restored.load(source, false, fromFile));
    } finally {
      restored.memory.clear();
    }
    if (policy == Policy.FLUSH) {
      clear();
    }
    for (String name : restored.byName.keySet()) {
      if (policy == Policy.APPEND && byName.containsKey(name)) {
        throw error("Library " + name + " already exists");
      }
    }
    install(restored.all());
  }

  boolean delete(String name) {
    FunctionLibrary library = byName.remove(name);
    if (library != null) {
      memory.remove(library.source());
      library.functions().forEach(function -> functions.remove(Entry.key(function.name())));
    }
    return library != null;
  }

  /** Adds libraries in place of those with their names, unless a function's name is taken. */
  private void install(Collection<FunctionLibrary> added) {
    Set<Entry> leaving =
        added.stream()
            .map(library -> byName.get(library.name()))
            .filter(Objects::nonNull)
            .flatMap(library -> library.functions().stream())
            .collect(Collectors.toSet());
    List<Entry> coming = added.stream().flatMap(library -> library.functions().stream()).toList();
    for (Entry function : coming) {
      Entry present = find(function.name());
      if (present != null && !leaving.contains(present)) {
        throw error("Function " + function.name() + " already exists");
      }
    }
    for (FunctionLibrary library : added) {
      delete(library.name());
      byName.put(library.name(), library);
      memory.add(library.source());
    }
    coming.forEach(function -> functions.put(Entry.key(function.name()), function));
  }
}
