package dev.vesper.admin.acl;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class AclCommandsTest {
  private final TestEngine engine = new TestEngine();
  private final Client admin = engine.connect();
  private final TestEngine.LocalClient alice = engine.connect();

  private void aliceMay(String rules) {
    admin.given("ACL SETUSER alice on >pw " + rules);
    alice.given("AUTH alice pw");
  }

  @ParameterizedTest
  @CsvSource(
      delimiter = ';',
      value = {
        "+@all -@write ~*; SET k v; run the 'set' command",
        "+@all -@write +set ~*; SET k v;",
        "+client -client|kill; CLIENT KILL x; run the 'client|kill' command",
        "+client|id; CLIENT ID;",
        "+client|id -client; CLIENT ID; run the 'client|id' command",
        "+select|1; SELECT 1;",
        "+select|1; SELECT 2; run the 'select' command",
        "+select|1 -@fast; SELECT 1; run the 'select' command",
        "+@all ~a*; MSET a 1 b 2; access the 'b' key",
        "+@all %W~k; SET k v;",
        "+@all %W~k; SET k v GET; access the 'k' key",
        "+@all %W~k; STRLEN k;",
        "+@all %R~k; BITFIELD k GET u8 0;",
        "+@all %R~k; BITFIELD k GET u8 0 SET u8 0 1; access the 'k' key",
        "+@all ~a; SORT a STORE a STORE b; access the 'b' key",
        "+@all ~a; SORT a BY store STORE a;",
        "+@all ~c ~STREAMS; XREADGROUP COUNT 1 GROUP streams c STREAMS k 0; access the 'k' key",
        "+get ~a (+set ~b); SET b 1;",
        "+get ~a (+set ~b); SET a 1; access the 'a' key",
        "+@all &a*; SPUBLISH ab m;",
        "+@all &a*; PSUBSCRIBE a* ab*; access the 'ab*' channel",
      })
  void rulesDecide(String rules, String command, String refused) {
    aliceMay(rules);
    admin.expect(
        "ACL DRYRUN alice " + command,
        refused == null ? "+OK" : "\"User alice has no permissions to " + refused + "\"");
    assertThat(alice.call(command).startsWith("-NOPERM")).isEqualTo(refused != null);
  }

  @Test
  void refusedRuleChangesNothing() {
    admin.expect(
        "ACL SETUSER bob on +nope",
        "-ERR Error in ACL SETUSER modifier '+nope': Unknown command or category name in ACL");
    admin.expect(
        "ACL SETUSER default off (+get",
        "-ERR Unmatched parenthesis in acl selector starting at '(+get'.");
    admin.expect("ACL LIST", "[\"user default on nopass sanitize-payload ~* &* +@all\"]");
  }

  @Test
  void descriptionMakesTheSameUserAndHasNoPassword() {
    aliceMay(">secret %R~a %W~b &c +@read -get +select|0 (+set %R~* %W~* &*)");
    String line = admin.ask("ACL LIST").get(0).text();
    assertThat(line).doesNotContain("secret");
    admin.given(line.replace("user alice", "ACL SETUSER copy"));
    assertThat(admin.call("ACL GETUSER copy")).isEqualTo(admin.call("ACL GETUSER alice"));
  }

  @Test
  void passwordIsRequiredOfNewClientsAndAfterReset() {
    admin.given("CONFIG SET requirepass pw", "PING");
    Client client = engine.connect();
    client.expect("PING", "-NOAUTH Authentication required.");
    assertThat(client.call("HELLO 3")).startsWith("-NOAUTH HELLO");
    assertThat(client.call("AUTH wrong")).startsWith("-WRONGPASS");
    client.given("HELLO 3 AUTH default pw", "PING", "RESET");
    client.expect("PING", "-NOAUTH Authentication required.");
    assertThat(admin.info("acl_access_denied_auth")).isEqualTo("1");
  }

  @Test
  void execChecksAgain() {
    aliceMay("+@all ~*");
    alice.given("MULTI", "SET k v", "PING");
    admin.given("ACL SETUSER alice -set");
    assertThat(alice.call("EXEC")).startsWith("[-NOPERM ACLs rules changed").endsWith("+PONG]");
    admin.expect("EXISTS k", ":0");
  }

  @Test
  void rulesHoldInScriptsAndFunctions() {
    aliceMay("+@all -del ~a");
    admin.given(
        "SET b 1",
        "FUNCTION LOAD \"#!lua name=l\\nredis.register_function('f', function() return redis.call('get', 'b') end)\"");
    assertThat(alice.call("EVAL \"return redis.call('del', 'a')\" 0"))
        .startsWith(
            "-ERR ACL failure in script: User alice has no permissions to run the 'del' command");
    for (String line :
        List.of(
            "FCALL f 0",
            "EVAL \"redis.set_repl(redis.REPL_NONE) return redis.pcall('set', 'b', 2)\" 0")) {
      assertThat(alice.call(line))
          .startsWith("-ERR ACL failure in script: No permissions to access a key");
    }
    admin.expect("GET b", "\"1\"");
    assertThat(admin.ask("ACL LOG 1").get(0).texts()).containsSequence("context", "lua");
    alice.expect(
        "EVAL \"return {redis.acl_check_cmd('get', 'a'), redis.acl_check_cmd('get', 'b')}\" 0",
        "[:1, $-1]");
  }

  @Test
  void blockedCommandIsCheckedWhenItWakes() {
    aliceMay("+@all ~*");
    alice.send("BLPOP k 0");
    admin.given("ACL SETUSER alice resetkeys", "RPUSH k v");
    assertThat(alice.read()).isEqualTo("-NOPERM No permissions to access a key");
    admin.expect("LLEN k", ":1");
  }

  @Test
  void sortPatternsNeedEveryKey() {
    aliceMay("+@all ~k");
    alice.expect(
        "SORT k BY w*", "-ERR BY option of SORT denied due to insufficient ACL permissions.");
    alice.expect(
        "SORT_RO k GET w*", "-ERR GET option of SORT denied due to insufficient ACL permissions.");
    admin.given("ACL SETUSER alice %R~*");
    alice.expect("SORT k BY w* GET w*", "[]");
  }

  @ParameterizedTest
  @ValueSource(
      strings = {
        "ACL DELUSER alice",
        "ACL SETUSER alice resetchannels &b",
        "CLIENT KILL USER alice"
      })
  void clientIsClosedWhenItLosesItsFooting(String change) {
    aliceMay("+@all &a");
    alice.given("SUBSCRIBE a");
    admin.given("ACL SETUSER alice &b");
    assertThat(alice.isClosedByServer()).isFalse();
    admin.given(change);
    assertThat(alice.isClosedByServer()).isTrue();
  }

  @Test
  void logGroupsRepeatsWithinAMinute() {
    aliceMay("+get");
    alice.call("GET k");
    alice.call("GET k");
    engine.advance(61_000);
    alice.call("GET k");
    Reply log = admin.ask("ACL LOG");
    assertThat(log.elements()).hasSize(2);
    assertThat(log.get(1).texts())
        .startsWith(
            "count",
            "2",
            "reason",
            "key",
            "context",
            "toplevel",
            "object",
            "k",
            "username",
            "alice");
    admin.given("ACL LOG RESET");
    admin.expect("ACL LOG", "[]");
  }

  @Test
  void slowLogShowsNoPassword() {
    admin.given(
        "CONFIG SET slowlog-log-slower-than 0",
        "CONFIG SET requirepass secret",
        "AUTH secret",
        "ACL SETUSER bob >secret",
        "HELLO 2 AUTH default secret");
    assertThat(admin.call("SLOWLOG GET")).contains("(redacted)").doesNotContain("secret");
  }

  @Test
  void generatedPasswordHasTheBitsAskedFor() {
    assertThat(admin.ask("ACL GENPASS").text()).matches("[0-9a-f]{64}");
    assertThat(admin.ask("ACL GENPASS 5").text()).hasSize(2);
    assertThat(admin.ask("ACL GENPASS 4097").isError()).isTrue();
  }
}
