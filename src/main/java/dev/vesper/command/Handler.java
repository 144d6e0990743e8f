package dev.vesper.command;

/** What a command means. It writes exactly one reply, or throws {@link CommandException}. */
@FunctionalInterface
public interface Handler {
  void run(Call call);
}
