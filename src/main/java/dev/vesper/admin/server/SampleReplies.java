package dev.vesper.admin.server;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.resp.wire.RespWriter;
import java.util.Locale;
import java.util.stream.IntStream;

/** DEBUG PROTOCOL: a reply of each type, with the values that clients' tests expect. */
final class SampleReplies {
  private static final String TYPES =
      "string|integer|double|bignum|null|array|set|map|attrib|push|verbatim|true|false";

  private SampleReplies() {}

  static void write(Call call) {
    RespWriter reply = call.reply();
    switch (CommandException.clip(call.arg(2)).toLowerCase(Locale.ROOT)) {
      case "string" -> reply.bulk("Hello World");
      case "integer" -> reply.integer(12345);
      case "double" -> reply.decimal(Bytes.of("3.141"));
      case "bignum" -> reply.bigNumber("1234567" + "9".repeat(30));
      case "null" -> reply.nullBulk();
      case "array" -> {
        reply.array(3);
        IntStream.range(0, 3).forEach(reply::integer);
      }
      case "set" -> {
        reply.set(3);
        IntStream.range(0, 3).forEach(reply::integer);
      }
      case "map" -> {
        reply.map(3);
        for (int i = 0; i < 3; i++) {
          reply.integer(i);
          reply.bool(i == 1);
        }
      }
      case "attrib" -> {
        if (reply.isResp3()) {
          reply.attribute(1);
          reply.field("key-popularity").array(2);
          reply.field("key:123").integer(90);
        }
        reply.bulk("Some real reply following the attribute");
      }
      case "push" -> {
        if (!reply.isResp3()) {
          throw CommandException.error("RESP2 is not supported by this command");
        }
        reply.bulk("Some real reply following the push reply");
        reply.push(2);
        reply.field("server-cpu-usage").integer(42);
      }
      case "verbatim" -> reply.verbatim("txt", Bytes.of("This is a verbatim\nstring"));
      case "true" -> reply.bool(true);
      case "false" -> reply.bool(false);
      default ->
          throw CommandException.error(
              "Wrong protocol type name. Please use one of the following: " + TYPES);
    }
  }
}
