package dev.vesper.command;

import dev.vesper.bus.Bus;
import dev.vesper.engine.Engine;
import dev.vesper.persistence.Persistence;
import dev.vesper.persistence.disk.Disk;
import dev.vesper.replication.Replication;
import dev.vesper.storage.Core;
import dev.vesper.storage.SettingFiles;
import dev.vesper.testing.GeneratedPage;
import dev.vesper.testing.ServerTest;
import dev.vesper.testing.TestEngine;
import java.io.IOException;
import java.nio.file.Path;
import java.util.Locale;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Keeps docs/commands.md true. */
class CommandsPageTest extends ServerTest {
  @Test
  void pageMatchesTheCommandTable() throws IOException {
    Core core = new TestEngine().core();
    Engine server = core.engine();
    // These add their own commands, and start nothing until they are asked to.
    new SettingFiles(server.config(), server.loop(), server.commands(), core.access(), new Disk());
    new Replication(
        server,
        vertx,
        new Persistence(server, core.scripting().libraries(), vertx, new Bus(vertx), new Disk()),
        0);
    Map<String, StringBuilder> groups = new TreeMap<>();
    for (Command command : server.commands().allWithSubcommands()) {
      if (command.arity() != -2 || command.subcommands().isEmpty()) {
        groups.computeIfAbsent(command.group(), CommandsPageTest::heading).append(row(command));
      }
    }
    GeneratedPage.check(Path.of("docs/commands.md"), getClass(), String.join("", groups.values()));
  }

  private static StringBuilder heading(String group) {
    String title =
        group.equals("json")
            ? "JSON"
            : Character.toUpperCase(group.charAt(0)) + group.substring(1).replace('-', ' ');
    return new StringBuilder("\n## " + title + "\n\n| Command | What it does |\n|---|---|\n");
  }

  private static String row(Command command) {
    String usage =
        command.name().toUpperCase(Locale.ROOT).replace('|', ' ') + " " + command.syntax();
    return "| `" + usage.strip().replace("|", "\\|") + "` | " + command.summary() + " |\n";
  }
}
