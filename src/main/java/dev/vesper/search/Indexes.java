package dev.vesper.search;

import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.memory.Account;
import dev.vesper.search.index.Catalog;
import dev.vesper.search.index.Index;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.work.Work;
import org.jspecify.annotations.Nullable;

/** The indexes as a client may see them: only those of which its user may read every key. */
record Indexes(Catalog catalog, Account account) {
  Work work() {
    return new Work(catalog.data().loop(), account);
  }

  Index named(Call call, int position) {
    return find(call, position, CommandException.clip(call.arg(position)) + ": no such index");
  }

  /** With the error that queries have. */
  Index queried(Call call) {
    return find(call, 1, null);
  }

  private Index find(Call call, int position, @Nullable String error) {
    Index index = catalog.find(call.arg(position).toString());
    if (index == null) {
      throw CommandException.of(
          error != null ? error : "No such index " + CommandException.clip(call.arg(position)));
    }
    check(call, index.definition(), false);
    return index;
  }

  static void check(Call call, Definition definition, boolean writes) {
    if (!allows(call, definition, writes)) {
      throw CommandException.of(
          "NOPERM User does not have the required permissions to query the index");
    }
  }

  static boolean allows(Call call, Definition definition, boolean writes) {
    User user = call.session().user();
    return call.session().isUnrestricted()
        || (user != null
            && definition.prefixes().stream()
                .allMatch(prefix -> user.allowsPrefix(Bytes.of(prefix), writes)));
  }

  /** Makes the command a write, and replies. */
  void changed(Call call) {
    catalog.data().changedBesideKeys().run();
    call.reply().ok();
  }
}
