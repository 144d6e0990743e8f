package dev.vesper.command.set;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.FAST;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.DELETES;
import static dev.vesper.command.spec.KeyAccess.INSERTS;
import static dev.vesper.command.spec.KeyAccess.INSPECTS;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_DELETES;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.Category;
import dev.vesper.command.CommandException;
import dev.vesper.command.CommandTable;
import dev.vesper.command.Effect;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.ScanRequest;
import dev.vesper.command.common.Allowance;
import dev.vesper.command.common.Bulks;
import dev.vesper.command.common.RandomPicks;
import dev.vesper.command.common.Removal;
import dev.vesper.command.spec.Tip;
import dev.vesper.keyspace.KeyEvent;
import dev.vesper.memory.Budget;
import dev.vesper.memory.Heap;
import dev.vesper.memory.Meter;
import dev.vesper.type.set.SetValue;
import java.util.ArrayList;
import java.util.List;
import java.util.random.RandomGenerator;

/** Commands on the members of one set. */
public final class MemberCommands {
  private static final KeyEvent ADDED = KeyEvent.of(SetValue.TYPE, "sadd");
  private static final KeyEvent REMOVED = KeyEvent.of(SetValue.TYPE, "srem");
  private static final KeyEvent POPPED = KeyEvent.of(SetValue.TYPE, "spop");
  private static final int MEMBERS_PER_EFFECT = 1024;

  private MemberCommands() {}

  public static void register(CommandTable table) {
    CommandTable.Family family = table.family("set", Category.SET);
    family
        .add("sadd key member [member ...]", -3, WRITE, DENYOOM, FAST)
        .key(1, INSERTS)
        .runs(MemberCommands::add, "Adds members to a set.");
    family
        .add("srem key member [member ...]", -3, WRITE, FAST)
        .key(1, DELETES)
        .runs(MemberCommands::remove, "Removes members from a set.");
    family
        .add("smove source destination member", 4, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .key(2, INSERTS)
        .runs(MemberCommands::move, "Moves a member from one set to another.");
    family
        .add("spop key [count]", -2, WRITE, FAST)
        .key(1, READS_AND_DELETES)
        .tips(Tip.NONDETERMINISTIC)
        .runs(MemberCommands::pop, "Takes members at random.");
    family
        .add("scard key", 2, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(call -> call.reply().integer(read(call, call.key()).size()), "Returns a set's size.");
    family
        .add("sismember key member", 3, READONLY, FAST)
        .key(1, INSPECTS)
        .runs(
            call -> call.reply().flag(read(call, call.key()).contains(call.arg(2))),
            "Tells whether a set has a member.");
    family
        .add("smismember key member [member ...]", -3, READONLY, FAST)
        .key(1, READS)
        .runs(MemberCommands::areMembers, "Tells which of these members a set has.");
    family
        .add("smembers key", 2, READONLY)
        .key(1, READS)
        .tips(Tip.UNORDERED)
        .runs(MemberCommands::members, "Returns all members of a set.");
    family
        .add("srandmember key [count]", -2, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(MemberCommands::randomMember, "Returns members at random.");
    family
        .add("sscan key cursor [MATCH pattern] [COUNT count]", -3, READONLY)
        .key(1, READS)
        .tips(Tip.NONDETERMINISTIC)
        .runs(MemberCommands::scan, "Walks a set's members, a few at a time.");
    SetAlgebraCommands.register(family);
  }

  static SetValue read(Call call, Bytes key) {
    SetValue set = call.db().read(key, SetValue.class);
    return set == null ? new SetValue() : set;
  }

  private static void members(Call call) {
    SetValue set = read(call, call.key());
    call.reply().set(set.size());
    set.visitKeys(new Bulks(call.reply()));
  }

  private static void add(Call call) {
    SetValue set = call.db().write(call.key(), SetValue.class, SetValue::new);
    int added = 0;
    set.expect(call.size() - 2, call.limits());
    for (int i = 2; i < call.size(); i++) {
      added += set.add(call.arg(i), call.limits()) ? 1 : 0;
    }
    if (added > 0) {
      call.db().changed(call.key(), set, ADDED);
    }
    call.reply().integer(added);
  }

  private static void remove(Call call) {
    Removal.run(call, call.db().write(call.key(), SetValue.class, SetValue::new), REMOVED);
  }

  private static void move(Call call) {
    Bytes member = call.arg(3);
    SetValue source = call.db().write(call.key(), SetValue.class);
    if (source == null) {
      call.reply().flag(false);
      return;
    }
    SetValue target = call.db().write(call.arg(2), SetValue.class, SetValue::new);
    boolean present = source.contains(member);
    if (present && !call.key().equals(call.arg(2))) {
      call.reserve(member.length() > Budget.SMALL ? Heap.footprint(member.length()) : 0);
      source.remove(member);
      call.db().changed(call.key(), source, REMOVED);
      if (target.add(member, call.limits())) {
        call.db().changed(call.arg(2), target, ADDED);
      }
    }
    call.reply().flag(present);
  }

  private static void pop(Call call) {
    if (call.size() > 3) {
      throw CommandException.syntax();
    }
    long count = call.size() == 3 ? Arguments.count(call.arg(2)) : 1;
    SetValue set = call.db().write(call.key(), SetValue.class, SetValue::new);
    Allowance.reserveItems(call, Math.min(count, set.size()));
    RandomGenerator random = call.random();
    List<Bytes> members =
        count == 1 && !set.isVoid() ? List.of(set.random(random)) : set.sample(count, random);
    if (members.size() < set.size()) {
      Meter copies = new Allowance(call);
      members.forEach(
          member ->
              copies.require(
                  (member.length() + (long) Allowance.ITEM_BYTES) * (1 + call.sinkCount())));
    }
    if (call.size() == 3) {
      call.reply().set(members.size());
    } else if (members.isEmpty()) {
      call.reply().nullBulk();
    }
    members.forEach(call.reply()::bulk);
    if (!members.isEmpty()) {
      removePopped(call, set, members);
    }
  }

  private static void removePopped(Call call, SetValue set, List<Bytes> views) {
    if (views.size() == set.size()) {
      call.db().changed(call.key(), new SetValue(), POPPED);
      Effect.of("DEL").and(call.key()).emit(call);
      return;
    }
    List<Bytes> members = views.stream().map(Bytes::copy).toList();
    members.forEach(set::remove);
    call.db().changed(call.key(), set, POPPED);
    for (int from = 0; from < members.size(); from += MEMBERS_PER_EFFECT) {
      int to = Math.min(members.size(), from + MEMBERS_PER_EFFECT);
      Effect.of("SREM").and(call.key()).and(members.subList(from, to)).emit(call);
    }
  }

  private static void areMembers(Call call) {
    SetValue set = read(call, call.key());
    call.reply().array(call.size() - 2);
    call.argsFrom(2).forEach(member -> call.reply().flag(set.contains(member)));
  }

  private static void randomMember(Call call) {
    if (call.size() > 3) {
      throw CommandException.syntax();
    } else if (call.size() == 3) {
      long count = Arguments.integer(call.arg(2), -Long.MAX_VALUE, Long.MAX_VALUE);
      new RandomPicks(count, false).reply(call, read(call, call.key()), call.reply()::bulk);
    } else {
      SetValue set = read(call, call.key());
      call.reply().bulkOrNull(set.isVoid() ? null : set.random(call.random()));
    }
  }

  private static void scan(Call call) {
    long cursor = ScanRequest.cursor(call.arg(2));
    SetValue set = read(call, call.key());
    List<Bytes> found = new ArrayList<>();
    long next = 0;
    if (!set.isVoid()) {
      ScanRequest request = ScanRequest.parse(Options.of(call, 3), SetValue.TYPE);
      Allowance.reserveItems(call, Math.min(request.count(), set.size()));
      next = set.scan(cursor, request.count(), found::add);
      found.removeIf(member -> !request.matches(member));
    }
    ScanRequest.reply(call, next, found);
  }
}
