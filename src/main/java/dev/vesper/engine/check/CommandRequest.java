package dev.vesper.engine.check;

import dev.vesper.acl.Denial;
import dev.vesper.acl.DenialLog;
import dev.vesper.acl.Request;
import dev.vesper.acl.User;
import dev.vesper.bytes.Bytes;
import dev.vesper.command.Category;
import dev.vesper.command.Command;
import dev.vesper.command.Flag;
import dev.vesper.command.spec.KeyAccess;
import java.util.ArrayList;
import java.util.List;
import java.util.Locale;

/** A command and its words, as the rules see them. */
public record CommandRequest(Command row, List<Bytes> words) implements Request {
  @Override
  public String command() {
    return row.name();
  }

  @Override
  public boolean isOpenToAll() {
    return row.has(Flag.NO_AUTH);
  }

  @Override
  public boolean isIn(String category) {
    return row.categories().contains(Category.named(category));
  }

  @Override
  public List<Request.Key> keys() {
    List<Request.Key> keys = new ArrayList<>();
    row.findKeys(
        words.toArray(new Bytes[0]),
        (position, access) -> {
          if (access != KeyAccess.NOT_A_KEY) {
            keys.add(new Request.Key(position, access.needsRead(), access.needsWrite()));
          }
        });
    return keys;
  }

  /** The command, key or channel that was refused. */
  String object(Denial denial) {
    return denial.reason() == Denial.Reason.COMMAND
        ? command()
        : DenialLog.Event.text(words.get(denial.position()));
  }

  /** For an operator. A client is not told which key or channel it was. */
  public String explain(User user, Denial denial) {
    String verb = denial.reason() == Denial.Reason.COMMAND ? "run" : "access";
    return "User %s has no permissions to %s the '%s' %s"
        .formatted(user.name(), verb, object(denial), noun(denial));
  }

  static String noun(Denial denial) {
    return denial.reason().name().toLowerCase(Locale.ROOT);
  }
}
