package dev.vesper.command.hash;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.Call;
import dev.vesper.command.CommandException;
import dev.vesper.command.args.Arguments;
import dev.vesper.command.args.Options;
import dev.vesper.command.args.TimeForm;
import dev.vesper.type.Value;
import java.util.List;
import java.util.Locale;

/**
 * The options that HSETEX and HGETEX share: the fields, and a lifetime or a keyword in its place.
 */
final class FieldOptions {
  static final String LIFETIME =
      "EX seconds | PX milliseconds | EXAT unix-seconds | PXAT unix-milliseconds";

  private final Call call;
  private final String keyword;
  private final int wordsPerField;
  private boolean hasKeyword;
  private long expireAt = Value.NEVER;
  private List<Bytes> words = List.of();

  FieldOptions(Call call, String keyword, int wordsPerField) {
    this.call = call;
    this.keyword = keyword;
    this.wordsPerField = wordsPerField;
  }

  /** Passes one option, or ends the command. */
  void take(Options options) {
    if (options.take("fields")) {
      takeFields(options);
    } else {
      takeLifetime(options, call.arg(options.position()));
    }
  }

  private void takeFields(Options options) {
    if (!words.isEmpty()) {
      throw CommandException.error("FIELDS keyword specified multiple times");
    } else if (options.remaining() < 2) {
      throw CommandException.arity(call.command());
    }
    long count =
        Arguments.integer(options.next(), 1, Integer.MAX_VALUE, "invalid number of fields");
    if (wordsPerField * count > options.remaining()) {
      throw CommandException.error("wrong number of arguments");
    }
    words = options.next(wordsPerField * (int) count);
  }

  private void takeLifetime(Options options, Bytes word) {
    boolean timed = word.is("ex") || word.is("px") || word.is("exat") || word.is("pxat");
    if (!timed && !options.take(keyword)) {
      throw CommandException.error("unknown argument: " + CommandException.clip(word));
    }
    // Valkey takes a time twice, and passes both on. The last counts.
    if ((hasKeyword || expireAt != Value.NEVER) && !call.session().isInternal()) {
      throw CommandException.error(
          "Only one of EX, PX, EXAT, PXAT or "
              + keyword.toUpperCase(Locale.ROOT)
              + " arguments can be specified");
    }
    TimeForm form = timed ? TimeForm.take(options) : null;
    if (timed && form == null) {
      throw CommandException.error("missing expire time");
    }
    hasKeyword = form == null;
    expireAt =
        form == null ? Value.NEVER : FieldExpiryCommands.expiryTime(call, form, options.next());
  }

  boolean hasKeyword() {
    return hasKeyword;
  }

  /** {@link Value#NEVER} if no time was given. */
  long expireAt() {
    return expireAt;
  }

  /** What follows the number of fields, once all options are taken. */
  List<Bytes> words() {
    if (words.isEmpty()) {
      throw CommandException.error("missing FIELDS argument");
    }
    return words;
  }
}
