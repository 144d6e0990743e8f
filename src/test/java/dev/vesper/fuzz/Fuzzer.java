package dev.vesper.fuzz;

import dev.vesper.config.source.ConfigTarget;
import dev.vesper.persistence.load.LogTarget;
import dev.vesper.rdb.ModuleTarget;
import dev.vesper.rdb.RdbTarget;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/** Jazzer's way into the target that {@code bin/fuzz} names in a property. */
public final class Fuzzer {
  private static Target target;

  private Fuzzer() {}

  /** The target may write files in the directory. */
  static Target target(String name, Path directory) {
    return switch (name) {
      case "resp" -> new RespTarget();
      case "rdb" -> new RdbTarget(RdbTarget.Form.FILE);
      case "restore" -> new RdbTarget(RdbTarget.Form.PAYLOAD);
      case "aof" -> new LogTarget(directory);
      case "config" -> new ConfigTarget();
      case "lua" -> new LuaTarget();
      case "json" -> new JsonTarget();
      case "search" -> new SearchTarget();
      case "modules" -> new ModuleTarget();
      default -> throw new IllegalArgumentException("there is no fuzz target " + name);
    };
  }

  public static void fuzzerInitialize() throws IOException {
    Path directory = Path.of(System.getProperty("fuzz.directory"));
    target = target(System.getProperty("fuzz.target"), directory);
    List<byte[]> seeds = target.seeds();
    for (int i = 0; i < seeds.size(); i++) {
      Files.write(directory.resolve("corpus/seed-" + i), seeds.get(i));
    }
  }

  public static void fuzzerTestOneInput(byte[] input) throws IOException {
    target.run(input);
  }
}
