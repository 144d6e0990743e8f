package dev.vesper.conformance;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.DynamicContainer.dynamicContainer;
import static org.junit.jupiter.api.DynamicTest.dynamicTest;

import dev.vesper.testing.Client;
import dev.vesper.testing.RealRedis;
import dev.vesper.testing.Reply;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Collections;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.assertj.core.api.SoftAssertions;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.Assumptions;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.DynamicNode;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.TestFactory;
import org.junit.jupiter.api.io.TempDir;
import org.opentest4j.TestAbortedException;

/** Holds Vesper to the cases, and the cases to Redis. {@code -Dcases=hash} runs one file. */
class CommandCasesTest {
  private static final String ONLY = System.getProperty("cases", ".*");
  private static final Version REFERENCE = new Version(7, 4);

  @TempDir Path dir;
  private final List<Instance> servers = new ArrayList<>();
  private Instance vesper;

  @BeforeEach
  void startVesper() throws IOException {
    vesper = start(Instance.VESPER);
  }

  @AfterEach
  void stopServers() {
    servers.forEach(Instance::close);
  }

  @TestFactory
  Stream<DynamicNode> onVesper() throws IOException {
    return tests(Instance.VESPER, vesper);
  }

  @TestFactory
  Stream<DynamicNode> onRedis() throws IOException {
    return testsIfInstalled(RealRedis.PROGRAM);
  }

  @TestFactory
  Stream<DynamicNode> onRedis8() throws IOException {
    return testsIfInstalled(RealRedis.REDIS_8);
  }

  @Test
  void everyDeclaredCommandHasACase() throws IOException {
    Set<String> checked =
        CaseFile.all().stream()
            .flatMap(file -> file.cases().stream())
            .flatMap(test -> test.steps().stream())
            .filter(Step::checksBehaviour)
            .map(Step::name)
            .flatMap(name -> Stream.of(name, name.split("\\|", -1)[0]))
            .collect(Collectors.toSet());
    assertThat(declared()).contains("get", "client|kill");
    assertThat(declared().stream().filter(name -> !checked.contains(name)).toList())
        .as("commands with no case in src/test/resources/commands")
        .isEmpty();
  }

  /** Surefire reports nothing for a factory that aborts, so a test has to. */
  private Stream<DynamicNode> testsIfInstalled(String program) throws IOException {
    try {
      return tests(program, start(program));
    } catch (TestAbortedException missing) {
      return Stream.of(dynamicTest(program, () -> Assumptions.abort(missing.getMessage())));
    }
  }

  private Stream<DynamicNode> tests(String program, Instance server) throws IOException {
    Version version = Version.parse(server.admin().info("redis_version"));
    List<DynamicNode> nodes = new ArrayList<>();
    nodes.add(
        dynamicTest("wrong numbers of arguments are refused", () -> checkArities(server, version)));
    for (CaseFile file : CaseFile.all()) {
      String name = file.path().getFileName().toString();
      if (name.matches("(" + ONLY + ")\\.cases")) {
        nodes.add(
            dynamicContainer(
                name, file.cases().stream().map(test -> test(test, program, server, version))));
      }
    }
    return nodes.stream();
  }

  private DynamicNode test(Case test, String program, Instance server, Version version) {
    return dynamicTest(
        test.name(),
        () -> {
          if (!program.equals(Instance.VESPER)) {
            test.reasonToSkip(version).ifPresent(Assumptions::abort);
          }
          try (CaseRun run = new CaseRun(program, dir, server)) {
            run.check(test);
          }
        });
  }

  /** Takes the counts from Vesper's table, for the commands that the server has too. */
  private void checkArities(Instance server, Version version) {
    Client client = server.admin();
    List<String> known = client.ask("COMMAND LIST").texts();
    SoftAssertions softly = new SoftAssertions();
    for (String name : declared().stream().filter(known::contains).toList()) {
      int arity = arity(vesper.admin(), name);
      if (version.isBefore(REFERENCE) && arity != arity(client, name)) {
        continue; // It has gained an option since, as ZRANK has.
      }
      softly.assertThat(arity).as("arity of " + name).isEqualTo(arity(client, name));
      List<String> words = List.of(name.split("\\|", -1));
      for (int count : arity > 0 ? List.of(arity - 1, arity + 1) : List.of(-arity - 1)) {
        if (count >= words.size()) {
          List<String> line = new ArrayList<>(words);
          line.addAll(Collections.nCopies(count - words.size(), "x"));
          Reply reply = client.ask(line);
          softly
              .assertThat(reply.toString())
              .as("%s", line)
              .startsWith("-")
              .endsWith("wrong number of arguments for '" + name + "' command");
        }
      }
    }
    softly.assertAll();
  }

  private static int arity(Client client, String name) {
    return (int) client.ask("COMMAND INFO " + name).get(0).get(1).number();
  }

  private List<String> declared() {
    return vesper.admin().ask("COMMAND LIST").texts().stream().sorted().toList();
  }

  private Instance start(String program) throws IOException {
    Instance server = Instance.start(program, dir, List.of());
    servers.add(server);
    return server;
  }
}
