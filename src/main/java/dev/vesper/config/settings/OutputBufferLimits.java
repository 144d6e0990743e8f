package dev.vesper.config.settings;

import dev.vesper.config.ConfigException;
import dev.vesper.config.Syntax;
import java.util.List;
import java.util.Locale;

/** How much unread output each class of client may have. */
public record OutputBufferLimits(Limit normal, Limit replica, Limit pubsub) {

  /** A client may never reach the hard limit, nor stay at the soft one for long. 0 is no limit. */
  public record Limit(long hardBytes, long softBytes, long softSeconds) {
    private static final Limit NONE = new Limit(0, 0, 0);

    private static Limit parse(List<String> words) {
      try {
        return new Limit(
            Syntax.parseMemory(words.get(0)),
            Syntax.parseMemory(words.get(1)),
            Syntax.COUNT.parser().apply(words.get(2)));
      } catch (ConfigException e) {
        throw new ConfigException(
            "Error in hard, soft or soft_seconds setting in buffer limit configuration.");
      }
    }

    @Override
    public String toString() {
      return hardBytes + " " + softBytes + " " + softSeconds;
    }
  }

  static final Syntax<OutputBufferLimits> SYNTAX =
      new Syntax<>(
          "class hard soft seconds ...",
          Syntax.Shape.AMENDING,
          OutputBufferLimits::parse,
          OutputBufferLimits::toString);

  private static OutputBufferLimits parse(String text) {
    List<String> words = Syntax.words(text);
    if (words.size() % 4 != 0) {
      throw new ConfigException("Wrong number of arguments in buffer limit configuration.");
    }
    Limit normal = Limit.NONE;
    Limit replica = Limit.NONE;
    Limit pubsub = Limit.NONE;
    for (int i = 0; i < words.size(); i += 4) {
      List<String> limit = words.subList(i + 1, i + 4);
      switch (words.get(i).toLowerCase(Locale.ROOT)) {
        case "normal" -> normal = Limit.parse(limit);
        case "replica", "slave" -> replica = Limit.parse(limit);
        case "pubsub" -> pubsub = Limit.parse(limit);
        default ->
            throw new ConfigException(
                "Invalid client class specified in buffer limit configuration.");
      }
    }
    return new OutputBufferLimits(normal, replica, pubsub);
  }

  @Override
  public String toString() {
    return "normal " + normal + " slave " + replica + " pubsub " + pubsub;
  }
}
