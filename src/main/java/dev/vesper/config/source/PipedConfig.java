package dev.vesper.config.source;

import dev.vesper.bytes.Bytes;
import dev.vesper.config.StartupException;
import java.io.File;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;

/**
 * A configuration that can be read only once: from standard input, or from a pipe by its name.
 *
 * @param arguments the rest of the command line
 */
public record PipedConfig(Bytes content, List<String> arguments) {
  /** The argument that stands for standard input. */
  public static final String STANDARD_INPUT = "-";

  /** Blocks. The content is empty if the command line names no pipe. */
  public static PipedConfig take(List<String> commandLine) {
    int last = commandLine.size() - 1;
    if (last >= 0 && isPipe(commandLine.get(0))) {
      return new PipedConfig(read(commandLine.get(0)), commandLine.subList(1, last + 1));
    } else if (last > 0
        && commandLine.get(last).equals(STANDARD_INPUT)
        && !commandLine.get(last - 1).matches("--[^=\\s]+")) {
      return new PipedConfig(read(STANDARD_INPUT), commandLine.subList(0, last));
    }
    return new PipedConfig(Bytes.EMPTY, commandLine);
  }

  private static boolean isStandardInput(String name) {
    return name.equals(STANDARD_INPUT) || name.equals("/dev/stdin");
  }

  private static boolean isPipe(String name) {
    if (isStandardInput(name) || name.startsWith("-")) {
      return isStandardInput(name);
    }
    File file = new File(name);
    return file.exists() && !file.isFile() && !file.isDirectory();
  }

  private static Bytes read(String name) {
    try (InputStream in = isStandardInput(name) ? System.in : Files.newInputStream(Path.of(name))) {
      byte[] content = in.readNBytes(ConfigFiles.MAX_BYTES + 1);
      if (content.length > ConfigFiles.MAX_BYTES) {
        throw new IOException("it is larger than 4 MB");
      }
      return Bytes.wrap(content);
    } catch (IOException e) {
      throw StartupException.ofFile("Cannot read the config file " + name, e);
    }
  }
}
