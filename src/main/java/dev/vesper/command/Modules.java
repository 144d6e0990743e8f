package dev.vesper.command;

import dev.vesper.resp.wire.RespWriter;
import java.util.LinkedHashMap;
import java.util.Map;

/** The modules of Redis whose commands are built in, with the versions that they answer like. */
public final class Modules {
  private final Map<String, Integer> versions = new LinkedHashMap<>();

  Modules() {}

  void add(String name, int version) {
    versions.put(name, version);
  }

  /** As MODULE LIST and HELLO give them. */
  public void list(RespWriter reply) {
    reply.array(versions.size());
    versions.forEach(
        (name, version) -> {
          reply.map(4);
          reply.field("name").bulk(name);
          reply.field("ver").integer(version);
          reply.field("path").bulk("");
          reply.field("args").array(0);
        });
  }

  /** As INFO gives them. */
  public void describe(Info.Fields fields) {
    versions.forEach(
        (name, version) ->
            fields.repeat(
                "module",
                "name="
                    + name
                    + ",ver="
                    + version
                    + ",api=1,filters=0,usedby=[],using=[],options=[]"));
  }
}
