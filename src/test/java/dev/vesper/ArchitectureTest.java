package dev.vesper;

import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.fields;
import static com.tngtech.archunit.lang.syntax.ArchRuleDefinition.noClasses;
import static com.tngtech.archunit.library.dependencies.SlicesRuleDefinition.slices;
import static org.assertj.core.api.Assertions.assertThat;

import com.tngtech.archunit.core.domain.Dependency;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.domain.JavaClasses;
import com.tngtech.archunit.core.domain.JavaModifier;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import com.tngtech.archunit.core.importer.ImportOption;
import dev.vesper.engine.Engine;
import dev.vesper.storage.Core;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class ArchitectureTest {
  /** From the bottom up, as in docs/architecture.md. A package not named is in its parent's row. */
  private static final List<Set<String>> ROWS =
      List.of(
          Set.of("bytes", "memory"),
          Set.of("type", "type.pack", "type.table", "config"),
          Set.of(
              "type.string",
              "type.list",
              "type.set",
              "type.hash",
              "type.zset",
              "type.stream",
              "type.array",
              "lua",
              "resp",
              "tls",
              "config.settings",
              "config.source"),
          Set.of("keyspace"),
          Set.of("bus", "session", "acl", "pubsub", "rdb"),
          Set.of("command", "command.spec", "command.args", "command.common"),
          Set.of("command.*", "script", "json", "sketch", "search"),
          Set.of("engine"),
          Set.of("admin"),
          Set.of(
              "server", "front", "storage", "persistence", "replication", "cluster", "monitoring"),
          Set.of("", "cli", "junit", "spring", "embedded"));

  private static final int MOST_FILES = 30;

  private static final JavaClasses CLASSES =
      new ClassFileImporter()
          .withImportOption(new ImportOption.DoNotIncludeTests())
          .importPackages("dev.vesper");

  @Test
  void packageUsesOnlyItsOwnRowAndThoseBelow() {
    assertThat(
            dependencies()
                .filter(use -> row(use.getTargetClass()) > row(use.getOriginClass()))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  @Test
  void packagesHaveNoCycles() {
    slices().matching("dev.vesper.(**)").should().beFreeOfCycles().check(CLASSES);
  }

  @Test
  void filesAndToolsKnowNoConcreteType() {
    Set<String> generic = Set.of("rdb", "cli.rdb", "keyspace", "cluster.move", "engine");
    assertThat(
            dependencies()
                .filter(use -> generic.contains(name(use.getOriginClass())))
                .filter(
                    use ->
                        name(use.getTargetClass())
                            .matches("type\\.(list|set|hash|zset|stream|array)"))
                .map(Dependency::getDescription))
        .isEmpty();
  }

  /** A class that kept it could reach everything. */
  @Test
  void onlyTheWiringKeepsTheEngine() {
    fields().that().haveRawType(Engine.class).should().beDeclaredIn(Core.class).check(CLASSES);
  }

  @Test
  void noFolderHasTooManyFiles() throws IOException {
    try (Stream<Path> paths = Files.walk(Path.of("src"))) {
      assertThat(
              paths
                  .filter(path -> path.toString().endsWith(".java"))
                  .collect(Collectors.groupingBy(Path::getParent, Collectors.counting())))
          .allSatisfy(
              (folder, count) ->
                  assertThat(count).as("%s", folder).isLessThanOrEqualTo(MOST_FILES));
    }
  }

  @Test
  void everyPackageSaysWhatItIsFor() {
    assertThat(CLASSES.stream().map(JavaClass::getPackageName).distinct())
        .allSatisfy(
            name ->
                assertThat(Path.of("src/main/java", name.replace('.', '/'), "package-info.java"))
                    .exists());
  }

  /** What is once public stays so, and must not give away a type that is not. */
  @Test
  void publicApiIsSmallAndShowsNothingInternal() {
    Set<String> packages =
        Set.of("dev.vesper", "dev.vesper.junit", "dev.vesper.spring", "dev.vesper.resp");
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
            "WithVesper",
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
  void onlyTheSpringPackageNeedsSpring() {
    noClasses()
        .that()
        .resideOutsideOfPackage("dev.vesper.spring")
        .should()
        .dependOnClassesThat()
        .resideInAnyPackage("org.springframework..", "dev.vesper.spring")
        .check(CLASSES);
  }

  @Test
  void staticFieldsAreFinal() {
    fields().that().areStatic().should().beFinal().check(CLASSES);
  }

  private static Stream<Dependency> dependencies() {
    return CLASSES.stream()
        .flatMap(user -> user.getDirectDependenciesFromSelf().stream())
        .filter(use -> use.getTargetClass().getPackageName().startsWith("dev.vesper"));
  }

  private static String name(JavaClass type) {
    return type.getPackageName().replaceAll("^dev\\.vesper\\.?", "");
  }

  private static int row(JavaClass type) {
    String name = name(type);
    String parent = name.replaceAll("\\..*", "");
    return Stream.of(name, parent + ".*", parent)
        .flatMapToInt(
            each -> IntStream.range(0, ROWS.size()).filter(row -> ROWS.get(row).contains(each)))
        .findFirst()
        .orElseThrow(() -> new AssertionError(name + " is in no row"));
  }
}
