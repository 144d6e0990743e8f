package dev.vesper.acl;

/** What rules may refer to, and how they begin. Names are in lower case. */
public interface Vocabulary {
  /** Also a subcommand, such as {@code client|id}. */
  boolean isCommand(String name);

  boolean hasSubcommands(String name);

  boolean isCategory(String name);

  /** Whether new users and selectors may use every channel. */
  boolean opensChannels();
}
