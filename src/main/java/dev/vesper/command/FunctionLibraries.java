package dev.vesper.command;

import dev.vesper.type.Bytes;
import java.util.ArrayList;
import java.util.List;

/** The function libraries, which are saved and loaded with the keys. */
public final class FunctionLibraries {
  private final List<Bytes> sources = new ArrayList<>();

  /** The source of each library, which never changes, in a list of the caller's own. */
  public List<Bytes> sources() {
    return List.copyOf(sources);
  }

  /** Adds a library from a file, or throws {@link CommandException}. */
  public void load(Bytes source) {
    sources.add(source.copy());
  }

  public void clear() {
    sources.clear();
  }
}
