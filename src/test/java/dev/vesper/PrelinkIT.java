package dev.vesper;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.command.Version;
import java.io.IOException;
import java.net.URL;
import java.net.URLClassLoader;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.zip.ZipEntry;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;

/** What the build's last step has made of the jars. */
class PrelinkIT {
  private static final Path FAT = Path.of("target/vesper.jar");

  @Test
  void noLambdaIsLeftForTheJvmToGenerate() throws IOException {
    for (Path path : List.of(FAT, Path.of("target/vesper-" + Version.VESPER + ".jar"))) {
      try (ZipFile jar = new ZipFile(path.toFile())) {
        for (ZipEntry entry : classes(jar, "dev/vesper/.*")) {
          String bytes = new String(jar.getInputStream(entry).readAllBytes(), ISO_8859_1);
          assertThat(bytes.contains("metafactory")).as(entry.getName()).isFalse();
        }
      }
    }
  }

  @Test
  void everyClassPassesTheVerifierAndItsNestKnowsIt() throws Exception {
    List<Class<?>> lambdas = new ArrayList<>();
    try (ZipFile jar = new ZipFile(FAT.toFile());
        URLClassLoader loader =
            new URLClassLoader(
                new URL[] {FAT.toUri().toURL()}, ClassLoader.getPlatformClassLoader())) {
      for (ZipEntry entry : classes(jar, "(dev/vesper|io/vertx/core|ch/qos/logback)/.*")) {
        String name = entry.getName().replace(".class", "").replace('/', '.');
        try {
          Class<?> type = Class.forName(name, false, loader);
          assertThat(type.getDeclaredConstructors()).isNotNull(); // which links, and so verifies
          if (name.contains("$$Lambda")) {
            Class<?> host = Class.forName(name.substring(0, name.indexOf("$$")), false, loader);
            assertThat(type.isNestmateOf(host)).as(name).isTrue();
            lambdas.add(type);
          }
        } catch (NoClassDefFoundError optionalLibrary) {
          assertThat(optionalLibrary.getMessage()).doesNotStartWith("dev/vesper");
        }
      }
    }
    assertThat(lambdas).hasSizeGreaterThan(2000);
  }

  private static List<? extends ZipEntry> classes(ZipFile jar, String pattern) {
    return jar.stream().filter(entry -> entry.getName().matches(pattern + "\\.class")).toList();
  }
}
