package dev.vesper.cluster.failover;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.cluster.failover.Nemesis.Fault;
import dev.vesper.testing.SocketClient;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.Timeout;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.objectweb.asm.ClassReader;
import org.objectweb.asm.ClassVisitor;
import org.objectweb.asm.ClassWriter;
import org.objectweb.asm.MethodVisitor;
import org.objectweb.asm.Opcodes;

/** Checks the histories of clients while nodes fail. docs/testing.md has the long run. */
@Timeout(value = 3, unit = TimeUnit.HOURS)
class FailoverIT {
  private static final int ROUNDS_IN_A_HISTORY = 5;

  @TempDir Path root;

  @Test
  void noWriteIsLostOrDoubledAndNoReadIsStale() throws IOException {
    Random random = new Random(Long.getLong("failover.seed", 1));
    long wanted = Long.getLong("failover.count", 4);
    long operations = 0;
    try (Nodes nodes =
        new Nodes(
            root, Integer.getInteger("failover.shards", 2), 2, 0, "cluster-node-timeout", "2000")) {
      Nemesis nemesis = new Nemesis(nodes, random);
      nodes.awaitHealth();
      while (nodes.failovers() < wanted) {
        try (Workload workload = new Workload(nodes, random)) {
          workload.awaitProgress();
          for (int round = 0; round < ROUNDS_IN_A_HISTORY && nodes.failovers() < wanted; round++) {
            nemesis.round(workload, nemesis.chooseFaults());
          }
          assertThat(check(nodes, workload)).isEmpty();
          operations += workload.size();
        }
        nodes.note("checked: " + nodes.failovers() + " failovers, " + operations + " operations");
      }
    }
  }

  /** Each is a method that is made to say yes to all. */
  @ParameterizedTest(name = "without {0}")
  @CsvSource({
    "the barrier, Quorum, allHave, ISOLATE, a lost write",
    "the lease, Quorum, isLeased, SLEEP_THROUGH, a stale read",
    "the intact rule, IntactMark, isIntact, CUT_POWER, a lost write"
  })
  void checkerCatchesAMissingRule(
      String rule, String type, String method, Fault fault, String violation) throws IOException {
    mutate(FailoverIT.class.getPackageName() + "." + type, method);
    Random random = new Random(1);
    try (Nodes nodes = new Nodes(root, 1, 2, 0, "cluster-node-timeout", "2000")) {
      Nemesis nemesis = new Nemesis(nodes, random);
      nodes.awaitHealth();
      List<String> found = List.of();
      for (int round = 0;
          round < 5 && found.stream().noneMatch(each -> each.startsWith(violation));
          round++) {
        try (Workload workload = new Workload(nodes, random)) {
          workload.awaitProgress();
          nemesis.round(workload, List.of(fault));
          found = check(nodes, workload);
        }
      }
      assertThat(found)
          .as("what the checker finds without %s", rule)
          .anyMatch(each -> each.startsWith(violation));
    }
  }

  /** Leaves the cluster empty. */
  private static List<String> check(Nodes nodes, Workload workload) {
    workload.close();
    nodes.awaitHealth();
    try (SocketClient reader = new SocketClient(nodes.port(0))) {
      List<String> violations = workload.check(reader);
      reader.expect("FLUSHALL", "+OK");
      return violations;
    }
  }

  private void mutate(String type, String method) throws IOException {
    ClassWriter writer = new ClassWriter(ClassWriter.COMPUTE_MAXS);
    List<String> changed = new ArrayList<>();
    new ClassReader(type)
        .accept(
            new ClassVisitor(Opcodes.ASM9, writer) {
              @Override
              public MethodVisitor visitMethod(
                  int access, String name, String descriptor, String signature, String[] thrown) {
                MethodVisitor code = super.visitMethod(access, name, descriptor, signature, thrown);
                if (!name.equals(method)) {
                  return code;
                }
                changed.add(descriptor);
                code.visitCode();
                code.visitInsn(Opcodes.ICONST_1);
                code.visitInsn(Opcodes.IRETURN);
                code.visitMaxs(0, 0);
                code.visitEnd();
                return null;
              }
            },
            0);
    assertThat(changed).singleElement().asString().endsWith(")Z");
    Path file = root.resolve("classes/" + type.replace('.', '/') + ".class");
    Files.createDirectories(file.getParent());
    Files.write(file, writer.toByteArray());
  }
}
