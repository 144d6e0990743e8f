package dev.vesper.command.stream;

import static dev.vesper.command.CommandException.error;
import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.UPDATES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.args.Options;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.resp.wire.ErrorCode;
import dev.vesper.type.stream.ConsumerGroup;
import dev.vesper.type.stream.StreamId;
import dev.vesper.type.stream.StreamValue;

/** XGROUP: making and removing consumer groups and their consumers. */
final class GroupCommands {
  private static final KeyEvent CREATED = KeyEvent.of(StreamValue.TYPE, "xgroup-create");
  private static final KeyEvent ID_SET = KeyEvent.of(StreamValue.TYPE, "xgroup-setid");
  private static final KeyEvent GROUP_ADDED =
      KeyEvent.of(StreamValue.TYPE, "xgroup-create", KeyEvent.Kind.QUIET);

  /** Its waiting consumers must learn that it is gone. */
  private static final KeyEvent DESTROYED =
      KeyEvent.of(StreamValue.TYPE, "xgroup-destroy", KeyEvent.Kind.WAKING);

  private static final KeyEvent CONSUMER_DELETED =
      KeyEvent.of(StreamValue.TYPE, "xgroup-delconsumer", KeyEvent.Kind.QUIET);

  private record Settings(boolean makeStream, long entriesRead) {
    /** A group cannot have read more than was added. */
    long entriesRead(StreamValue stream) {
      return Math.min(entriesRead, stream.entriesAdded());
    }
  }

  private GroupCommands() {}

  static void register(CommandTable.Family family) {
    family.container("xgroup", "Makes and removes consumer groups and consumers.");
    family
        .add("xgroup|create key group <id | $> [MKSTREAM] [ENTRIESREAD count]", -5, WRITE, DENYOOM)
        .key(2, INSERTS)
        .runs(GroupCommands::create, "Makes a group that has read up to an id.");
    family
        .add("xgroup|setid key group <id | $> [ENTRIESREAD count]", -5, WRITE)
        .key(2, UPDATES)
        .runs(GroupCommands::setId, "Sets how far a group has read.");
    family
        .add("xgroup|destroy key group", 4, WRITE)
        .key(2, DELETES)
        .runs(GroupCommands::destroy, "Removes a group.");
    family
        .add("xgroup|createconsumer key group consumer", 5, WRITE, DENYOOM)
        .key(2, INSERTS)
        .runs(GroupCommands::createConsumer, "Adds a consumer to a group.");
    family
        .add("xgroup|delconsumer key group consumer", 5, WRITE)
        .key(2, DELETES)
        .runs(GroupCommands::deleteConsumer, "Removes a consumer and its pending entries.");
  }

  private static Settings parse(Call call, boolean creating) {
    boolean makeStream = false;
    long entriesRead = StreamValue.UNKNOWN;
    for (Options options = Options.of(call, 5); options.hasNext(); ) {
      if (creating && options.take("mkstream")) {
        makeStream = true;
      } else if (options.take("entriesread", 1)) {
        entriesRead = options.nextInteger();
        if (entriesRead < StreamValue.UNKNOWN && !call.session().isInternal()) {
          throw error("value for ENTRIESREAD must be positive or -1");
        }
        entriesRead = ConsumerGroup.readFromUnsigned(entriesRead);
      } else {
        throw CommandException.subcommandSyntax(call);
      }
    }
    return new Settings(makeStream, entriesRead);
  }

  private static StreamValue stream(Call call, boolean make) {
    StreamValue stream = call.db().write(call.arg(2), StreamValue.class);
    if (stream == null && !make) {
      throw error(
          "The XGROUP subcommand requires the key to exist. Note that for CREATE you may want to use the MKSTREAM option to create an empty stream automatically.");
    }
    return stream == null ? new StreamValue() : stream;
  }

  private static GroupUpdate group(Call call) {
    StreamValue stream = stream(call, false);
    ConsumerGroup group = stream.group(call.arg(3));
    if (group == null) {
      throw GroupUpdate.missingGroup(call.arg(2), call.arg(3));
    }
    return new GroupUpdate(call, call.arg(2), stream, group);
  }

  private static void create(Call call) {
    Bytes key = call.arg(2);
    Settings settings = parse(call, true);
    StreamValue stream = stream(call, settings.makeStream());
    if (call.size() > 8) {
      throw CommandException.subcommandSyntax(call);
    }
    StreamId id = call.arg(4).is("$") ? stream.lastId() : StreamIds.exact(call.arg(4));
    if (stream.createGroup(call.arg(3), id, settings.entriesRead(stream)) == null) {
      throw new CommandException(ErrorCode.BUSYGROUP, "Consumer Group name already exists");
    }
    call.db().changed(key, stream, call.db().contains(key) ? GROUP_ADDED : CREATED);
    Bytes[] effect = call.copyOfArgs();
    effect[4] = id.format();
    call.effect(effect);
    call.reply().ok();
  }

  private static void setId(Call call) {
    Settings settings = parse(call, false);
    GroupUpdate update = group(call);
    if (call.size() > 7) {
      throw CommandException.subcommandSyntax(call);
    }
    StreamId id = call.arg(4).is("$") ? update.stream().lastId() : StreamIds.bound(call.arg(4), 0);
    update.group().setPosition(id, settings.entriesRead(update.stream()));
    update.moved();
    call.db().announce(update.key(), ID_SET);
    call.reply().ok();
  }

  private static void destroy(Call call) {
    StreamValue stream = stream(call, false);
    boolean destroyed = stream.destroyGroup(call.arg(3));
    if (destroyed) {
      call.db().changed(call.arg(2), stream, DESTROYED);
    }
    call.reply().flag(destroyed);
  }

  private static void createConsumer(Call call) {
    GroupUpdate update = group(call);
    boolean isNew = update.group().consumer(call.arg(4)) == null;
    if (isNew) {
      update.meet(call.arg(4));
    }
    call.reply().flag(isNew);
  }

  private static void deleteConsumer(Call call) {
    GroupUpdate update = group(call);
    int pending = update.group().deleteConsumer(call.arg(4));
    if (pending >= 0) {
      call.db().changed(call.arg(2), update.stream(), CONSUMER_DELETED);
    }
    call.reply().integer(Math.max(0, pending));
  }
}
