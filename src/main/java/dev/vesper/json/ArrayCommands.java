package dev.vesper.json;

import dev.vesper.bytes.Integers;
import dev.vesper.command.CommandException;
import dev.vesper.command.common.Allowance;
import dev.vesper.json.path.JsonPath;
import dev.vesper.json.tree.JsonKind;
import dev.vesper.json.tree.JsonNode;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;

/** The commands that change arrays. */
final class ArrayCommands {
  static final String NOT_AN_ARRAY = "not an array";

  /** An insertion copies up to a few kilobytes. The first array's are not counted. */
  private static final long INSERT_STEPS = 32;

  private ArrayCommands() {}

  /** The nearest position that exists, counting from the end if the index is negative. */
  static int clamp(long index, int size) {
    return (int) Math.max(0, index < 0 ? size + index : Math.min(index, size - 1));
  }

  static void append(JsonCall json) {
    add(json, 3, null);
  }

  static void insert(JsonCall json) {
    add(json, 4, json.integer(3));
  }

  private static void add(JsonCall json, int firstValue, @Nullable Long index) {
    JsonPath path = json.path(2);
    List<JsonNode> items = new ArrayList<>();
    for (int i = firstValue; i == firstValue || i < json.call.size(); i++) {
      json.meter.require(Allowance.ITEM_BYTES + (long) json.arg(i).length());
      items.add(json.value(i));
    }
    int depth = 1 + items.stream().mapToInt(JsonNode::depth).max().orElseThrow();
    json.effort.allow(INSERT_STEPS * items.size());
    Draft draft = json.edit();
    List<@Nullable Long> sizes =
        Updates.apply(
            draft,
            path,
            JsonKind.ARRAY::equals,
            (match, array) -> {
              int size = array.size();
              long position = index == null ? size : index < 0 ? size + index : index;
              if (position < 0 || position > size) {
                throw CommandException.error("index out of bounds");
              }
              Draft.checkDepth(match.depth() + depth);
              json.effort.spend(INSERT_STEPS * items.size());
              JsonNode longer = array;
              for (JsonNode item : items) {
                longer = longer.insert((int) position++, item);
              }
              draft.update(match, longer);
              return (long) size + items.size();
            });
    if (index == null && path.isLegacy()) { // This error has the path as it was given.
      json.reply.integer(Updates.<Long>last(sizes, path.text().toUtf8(), NOT_AN_ARRAY));
    } else {
      Updates.replyCounts(json, sizes, path, NOT_AN_ARRAY);
    }
    draft.commit();
  }

  static void trim(JsonCall json) {
    JsonPath path = json.path(2);
    long start = json.integer(3);
    long stop = json.integer(4);
    Draft draft = json.edit();
    List<@Nullable Long> sizes =
        Updates.apply(
            draft,
            path,
            JsonKind.ARRAY::equals,
            (match, array) -> {
              int size = array.size();
              int to = Math.min(size, clamp(stop, size) + 1);
              int from = start >= size ? to : Math.min(to, clamp(start, size));
              draft.update(match, array.slice(from, to));
              return (long) to - from;
            });
    Updates.replyCounts(json, sizes, path, NOT_AN_ARRAY);
    draft.commit();
  }

  static void pop(JsonCall json) {
    boolean hasFormat = json.call.size() > 3 && json.arg(2).is("format");
    ReplyFormat format = hasFormat ? ReplyFormat.of(json, json.arg(3)) : ReplyFormat.STRINGS;
    if (format == ReplyFormat.STRING) {
      throw JsonCall.fault("ERR wrong reply format");
    }
    int first = hasFormat ? 4 : 2;
    JsonPath path = json.path(first);
    // As in Redis, what is no number is the default.
    boolean hasIndex = first + 1 < json.call.size() && Integers.isInteger(json.arg(first + 1));
    long index = hasIndex ? json.integer(first + 1) : -1;
    if (path.isLegacy() && format.expands()) {
      throw JsonCall.fault("Legacy paths are supported only with FORMAT STRINGS");
    }
    Draft draft = json.edit();
    List<@Nullable List<JsonNode>> popped =
        Updates.apply(
            draft,
            path,
            JsonKind.ARRAY::equals,
            (match, array) -> {
              if (array.size() == 0) {
                return List.<JsonNode>of();
              }
              int position = clamp(index, array.size());
              draft.update(match, array.without(position));
              return List.of(array.child(position));
            });
    if (path.isLegacy()) {
      replyPopped(json, format, Updates.<List<JsonNode>>last(popped, path, NOT_AN_ARRAY));
    } else {
      json.reply.array(popped.size());
      popped.forEach(item -> replyPopped(json, format, item));
    }
    draft.commit();
  }

  private static void replyPopped(
      JsonCall json, ReplyFormat format, @Nullable List<JsonNode> item) {
    if (item == null || item.isEmpty()) {
      json.reply.nullBulk();
    } else {
      format.write(json, item.get(0));
    }
  }
}
