package dev.vesper.admin.server;

import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.resp.wire.RespWriter;
import java.util.List;
import java.util.Locale;
import java.util.stream.Stream;

/** A row of the command table, in the shapes of COMMAND INFO and COMMAND DOCS. */
final class CommandDescription {
  private CommandDescription() {}

  static void info(Command command, RespWriter reply) {
    reply.array(10);
    reply.bulk(command.name());
    reply.integer(command.arity());
    Stream<Flag> flags =
        Stream.of(Flag.values()).filter(flag -> flag.isListed() && command.has(flag));
    words(flags.map(CommandDescription::lower).toList(), reply);
    fixedKeys(command, reply);
    words(command.categories().stream().map(category -> "@" + lower(category)).toList(), reply);
    reply.set(command.tips().size());
    command.tips().forEach(tip -> reply.bulk(tip.text()));
    reply.set(command.keys().size());
    command.keys().forEach(spec -> keySpec(spec, reply));
    if (command.subcommands().isEmpty()) {
      reply.set(0);
    } else {
      reply.array(command.subcommands().size());
      command.subcommands().forEach(subcommand -> info(subcommand, reply));
    }
  }

  static void docs(List<Command> commands, RespWriter reply) {
    reply.map(commands.size());
    for (Command command : commands) {
      boolean container = !command.subcommands().isEmpty();
      reply.field(command.name()).map(container || !command.syntax().isEmpty() ? 3 : 2);
      reply.field("summary").bulk(command.summary());
      reply.field("group").bulk(command.group());
      if (container) {
        docs(command.subcommands(), reply.field("subcommands"));
      } else if (!command.syntax().isEmpty()) {
        Parameter.describe(Parameter.parse(command.syntax()), reply.field("arguments"));
      }
    }
  }

  static void words(List<String> words, RespWriter reply) {
    reply.set(words.size());
    words.forEach(reply::status);
  }

  static String lower(Enum<?> constant) {
    return constant.name().toLowerCase(Locale.ROOT);
  }

  /** First key, last key and step, which older clients route by. */
  private static void fixedKeys(Command command, RespWriter reply) {
    int first = 0;
    int last = 0;
    int step = 0;
    for (KeySpec spec : command.keys()) {
      if (spec instanceof KeySpec.Range range) {
        first = first == 0 ? range.first() : first;
        last = range.last();
        step = range.step();
      }
    }
    reply.integer(first);
    reply.integer(last);
    reply.integer(step);
  }

  private static void keySpec(KeySpec spec, RespWriter reply) {
    reply.map(3);
    words(spec.access().flags(), reply.field("flags"));
    if (spec instanceof KeySpec.Range range) {
      beginAt(range.first(), reply);
      findRange(
          range.last() < 0 ? range.last() : range.last() - range.first(), range.step(), 0, reply);
    } else if (spec instanceof KeySpec.Counted counted) {
      beginAt(counted.position(), reply);
      step("find_keys", "keynum", 3, reply);
      reply.field("keynumidx").integer(0);
      reply.field("firstkey").integer(1);
      reply.field("keystep").integer(counted.step());
    } else if (spec instanceof KeySpec.AfterKeyword after) {
      step("begin_search", "keyword", 2, reply);
      reply.field("keyword").bulk(after.keyword().toUpperCase(Locale.ROOT));
      reply.field("startfrom").integer(after.from());
      KeySpec.Extent extent = after.extent();
      findRange(
          extent == KeySpec.Extent.ONE ? 0 : -1, 1, extent == KeySpec.Extent.HALF ? 2 : 0, reply);
    } else {
      step("begin_search", "unknown", 0, reply);
      step("find_keys", "unknown", 0, reply);
    }
  }

  private static void beginAt(int position, RespWriter reply) {
    step("begin_search", "index", 1, reply);
    reply.field("index").integer(position);
  }

  private static void findRange(int last, int step, int limit, RespWriter reply) {
    step("find_keys", "range", 3, reply);
    reply.field("lastkey").integer(last);
    reply.field("keystep").integer(step);
    reply.field("limit").integer(limit);
  }

  private static void step(String name, String type, int fields, RespWriter reply) {
    reply.field(name).map(2);
    reply.field("type").bulk(type);
    reply.field("spec").map(fields);
  }
}
