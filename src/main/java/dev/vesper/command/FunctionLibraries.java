package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import java.util.List;

/** The function libraries, which are saved and loaded with the keys. */
public interface FunctionLibraries {
  /** The source of each library, which never changes, in a list of the caller's own. */
  List<Bytes> sources();

  /** Adds a library from a file, or throws {@link CommandException}. */
  void load(Bytes source);

  void clear();
}
