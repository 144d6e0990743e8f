package dev.vesper;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import java.util.List;
import java.util.Set;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** From the bottom up, as in docs/architecture.md. The root package has no name. */
  private static final List<Set<String>> ROWS =
      List.of(
          Set.of("memory"),
          Set.of("type", "resp", "config", "lua"),
          Set.of("keyspace"),
          Set.of("session", "acl", "pubsub", "rdb"),
          Set.of("command", "script", "bus"),
          Set.of(
              "front", "monitoring", "storage", "persistence", "replication", "cluster", "server"),
          Set.of("embedded"),
          Set.of("", "cli", "junit"));

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.vesper");

  @Test
  void packageUsesOnlyItsOwnRowAndThoseBelow() {
    for (JavaClass user : CLASSES) {
      for (Dependency use : user.getDirectDependenciesFromSelf()) {
        if (use.getTargetClass().getPackageName().startsWith("dev.vesper")) {
          assertThat(row(use.getTargetClass()))
              .as(use.getDescription())
              .isLessThanOrEqualTo(row(user));
        }
      }
    }
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.vesper.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  /** What is once public stays so, and must not give away a type that is not. */
  @Test
  void publicApiIsSmallAndShowsNothingInternal() {
    Set<String> packages = Set.of("dev.vesper", "dev.vesper.junit", "dev.vesper.resp");
    List<JavaClass> api =
        CLASSES.stream()
            .filter(
                type ->
                    packages.contains(type.getPackageName())
                        && type.getModifiers().contains(JavaModifier.PUBLIC))
            .toList();
    assertThat(api.stream().filter(JavaClass::isTopLevelClass).map(JavaClass::getSimpleName))
        .containsExactlyInAnyOrder(
            "Vesper",
            "ManualClock",
            "MainVerticle",
            "VesperExtension",
            "Faults",
            "RespValue",
            "RespDecoder",
            "RespEncoder",
            "RespException");
    assertThat(
            api.stream()
                .flatMap(type -> type.getCodeUnits().stream())
                .filter(unit -> unit.getModifiers().contains(JavaModifier.PUBLIC))
                .flatMap(unit -> unit.getAllInvolvedRawTypes().stream()))
        .allMatch(type -> api.contains(type) || !type.getPackageName().startsWith("dev.vesper"));
  }

  @Test
  void staticFieldsAreFinal() {
    fields().that().areStatic().should().beFinal().check(CLASSES);
  }

  private static int row(JavaClass type) {
    String name = type.getPackageName().replaceAll("^dev\\.vesper\\.?|\\..*", "");
    return IntStream.range(0, ROWS.size())
        .filter(row -> ROWS.get(row).contains(name))
        .findAny()
        .orElseThrow(() -> new AssertionError(name + " is in no row"));
  }
}
