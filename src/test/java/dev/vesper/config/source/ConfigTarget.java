package dev.vesper.config.source;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.config.Config;
import dev.vesper.config.Directive;
import dev.vesper.config.Setting;
import dev.vesper.config.Settings;
import dev.vesper.config.StartupException;
import dev.vesper.config.Text;
import dev.vesper.config.settings.BuiltInSettings;
import dev.vesper.fuzz.Target;
import java.nio.file.Path;
import java.util.List;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Config files in both formats. A value that is accepted must be accepted again as it is shown. */
public final class ConfigTarget implements Target {
  private static final Pattern ESCAPE = Pattern.compile("\\\\(?:x|u00)([2-7]\\p{XDigit})");
  private static final Pattern NAMES_A_FILE = Pattern.compile("(?iu)include|dir(?!\\w)");

  private final Settings table = BuiltInSettings.all();

  @Override
  public List<byte[]> seeds() {
    Stream<String> defaults =
        table.all().stream().map(each -> each.name() + " \"" + each.defaultText() + "\"");
    Stream<String> others =
        Stream.of(
            "# note\nsave 1 2\nsave ''\nmaxmemory 1gb\nuser a on >p ~* +@all\nbind ::1 -127.0.0.1",
            "replicaof localhost 1\nclient-output-buffer-limit pubsub 1k 2mb 3\nrequirepass \"\\x41\"",
            "\ufeffnotify-keyspace-events KEA\r\nrename-command get ''",
            "{\"port\": 1, /* note */ \"save\": [[1, 2], \"3 4\"], \"appendonly\": true,}");
    return Stream.concat(defaults, others).map(text -> text.getBytes(UTF_8)).toList();
  }

  @Override
  public void run(byte[] input) {
    if (mayNameAFile(Text.decodeFile(input))) {
      return;
    }
    List<Directive> directives;
    Config config;
    try {
      Layer layer = new Layer(table);
      layer.files().parse(Path.of("input.conf"), input);
      directives = Layer.directives(table, layer.toJson());
      config = new Config(table, directives, null);
    } catch (StartupException refused) {
      assertThat(refused.getMessage()).contains("input.conf");
      return;
    }
    directives.forEach(directive -> checkRoundTrip(config, directive.setting()));
  }

  private static <T> void checkRoundTrip(Config config, Setting<T> setting) {
    String shown = config.text(setting);
    assertThat(setting.format(setting.parse(shown))).isEqualTo(shown);
  }

  /** However it is spelt, no input may make the parser look at this machine's files. */
  private static boolean mayNameAFile(String text) {
    String plain =
        ESCAPE
            .matcher(text)
            .replaceAll(
                escape ->
                    Matcher.quoteReplacement(
                        Character.toString(Integer.parseInt(escape.group(1), 16))));
    return NAMES_A_FILE
        .matcher(plain.replaceAll("\\\\u013[01]", "i").replaceAll("[\\\\\"']", ""))
        .find();
  }
}
