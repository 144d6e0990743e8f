package dev.vesper.admin.acl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.RunningServer;
import dev.vesper.testing.ServerTest;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Goes through the command table of a whole server. */
class EveryCommandTest extends ServerTest {
  private static final Set<String> OPEN_TO_ALL = Set.of("auth", "hello", "quit", "reset");

  @Test
  void isRefusedWithoutSigningIn() {
    RunningServer server = start("requirepass", "pw");
    Client admin = server.connect();
    admin.given("AUTH pw");
    Client newcomer = server.connect();
    samples(admin)
        .forEach(
            (name, words) ->
                assertThat(newcomer.ask(words).text())
                    .as(name)
                    .contains("NOAUTH Authentication required."));
  }

  @Test
  void isRefusedWithoutItsPermission() {
    RunningServer server = start();
    Client admin = server.connect();
    Client alice = server.connect();
    admin.given("ACL SETUSER alice on nopass ~* &*");
    alice.given("AUTH alice any");
    samples(admin)
        .forEach(
            (name, words) -> {
              admin.given("ACL SETUSER alice +@all -" + name);
              assertThat(alice.ask(words).text())
                  .contains(
                      "NOPERM User alice has no permissions to run the '" + name + "' command");
            });
  }

  /** For each command and subcommand, the fewest words that it takes. */
  private static Map<String, List<String>> samples(Client admin) {
    Map<String, List<String>> samples = new TreeMap<>();
    for (String name : admin.ask("COMMAND LIST").texts()) {
      Reply row = admin.ask("COMMAND INFO " + name).get(0);
      long arity = Math.abs(row.get(1).number());
      boolean onlyContains = arity > 1 && !row.get(9).elements().isEmpty();
      if (!onlyContains && !OPEN_TO_ALL.contains(name)) {
        List<String> words = new ArrayList<>(List.of(name.split("\\|", -1)));
        while (words.size() < arity) {
          words.add("1");
        }
        samples.put(name, words);
      }
    }
    assertThat(samples).hasSizeGreaterThan(250);
    return samples;
  }
}
