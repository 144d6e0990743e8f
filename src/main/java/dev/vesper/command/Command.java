package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.spec.KeyAccess;
import dev.vesper.command.spec.KeyFinder;
import dev.vesper.command.spec.KeySpec;
import dev.vesper.command.spec.RequestPolicy;
import dev.vesper.command.spec.ResponsePolicy;
import dev.vesper.command.spec.Secrets;
import dev.vesper.command.spec.Tip;
import java.util.ArrayList;
import java.util.Collections;
import java.util.EnumSet;
import java.util.List;
import java.util.Objects;
import java.util.Set;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.IntStream;
import org.jspecify.annotations.Nullable;

/** One row of the {@link CommandTable}: a command, or a subcommand such as {@code client|id}. */
public final class Command {
  private static final Bytes HIDDEN = Bytes.of("(redacted)");

  private final String name;
  private final String syntax;
  private final String summary;
  private final String group;
  private final @Nullable String module;
  private final int arity;
  private final boolean constantTime;
  private final long flagBits; // quicker to test than an EnumSet
  private final Set<Category> categories;
  private final List<KeySpec> keys;
  private final @Nullable KeyFinder finder;
  private Handler handler;
  private final Predicate<Bytes[]> replicates;
  private final int id;
  private final Function<Bytes[], RequestPolicy> requestPolicy;
  private final ResponsePolicy responsePolicy;
  private final List<Tip> tips;
  private final Secrets secrets;
  private final Function<Bytes[], List<Bytes>> patterns;
  private @Nullable NameIndex subcommands;

  private Command(Builder builder, String summary, Handler handler) {
    int space = builder.declaration.indexOf(' ');
    this.name = space < 0 ? builder.declaration : builder.declaration.substring(0, space);
    this.syntax = space < 0 ? "" : builder.declaration.substring(space + 1);
    this.id = builder.table.nextId();
    this.summary = summary;
    this.group = builder.group;
    this.module = builder.module;
    this.arity = builder.arity;
    this.flagBits = bitsOf(builder.flags);
    this.constantTime = has(Flag.FAST) || has(Flag.BRIEF);
    this.categories = Collections.unmodifiableSet(builder.withImpliedCategories());
    this.keys = List.copyOf(builder.keys);
    this.finder = builder.finder;
    this.handler = handler;
    this.replicates = builder.replicates;
    RequestPolicy byKeys = keys.isEmpty() ? RequestPolicy.HOME : RequestPolicy.OWNER;
    this.requestPolicy = Objects.requireNonNullElse(builder.requestPolicy, args -> byKeys);
    this.responsePolicy = builder.responsePolicy;
    this.tips = builder.tips;
    this.secrets = builder.secrets;
    this.patterns = builder.patterns;
  }

  /** A loop, since this runs for every command at each start, before it is compiled. */
  private static long bitsOf(Set<Flag> flags) {
    long bits = 0;
    for (Flag flag : flags) {
      bits |= flag.bit();
    }
    return bits;
  }

  /** In lower case. */
  public String name() {
    return name;
  }

  /** The arguments, as the manual writes them. */
  public String syntax() {
    return syntax;
  }

  public String summary() {
    return summary;
  }

  public String group() {
    return group;
  }

  /** How many words the command has, its name included; if negative, at least so many. */
  public int arity() {
    return arity;
  }

  public boolean accepts(Bytes[] args) {
    return arity < 0 ? args.length >= -arity : args.length == arity;
  }

  public boolean has(Flag flag) {
    return (flagBits & flag.bit()) != 0;
  }

  /** Whether small arguments and a small reply mean little work. */
  public boolean isConstantTime() {
    return constantTime;
  }

  /** Whether running these words could send anything to a log or a replica. */
  public boolean mayReplicate(Bytes[] args) {
    return has(Flag.WRITE) || has(Flag.MAY_REPLICATE) || (accepts(args) && replicates.test(args));
  }

  /** The module in which Redis has it. */
  public @Nullable String module() {
    return module;
  }

  public Set<Category> categories() {
    return categories;
  }

  public List<KeySpec> keys() {
    return keys;
  }

  /** Reports the keys among the words. False if they are too malformed to tell. */
  public boolean findKeys(Bytes[] args, KeyFinder.Found found) {
    if (finder != null) {
      finder.find(args, found);
      return true;
    }
    boolean located = true;
    for (KeySpec spec : keys) {
      located &= spec.locate(args, position -> found.key(position, spec.access()));
    }
    return located;
  }

  /** The patterns from which it makes the names of more keys. */
  public List<Bytes> keyPatterns(Bytes[] args) {
    return patterns.apply(args);
  }

  /** For words that it {@link #accepts}. */
  public RequestPolicy requestPolicy(Bytes[] args) {
    return requestPolicy.apply(args);
  }

  public ResponsePolicy responsePolicy() {
    return responsePolicy;
  }

  public List<Tip> tips() {
    return tips;
  }

  /** The words without their secrets. */
  public List<Bytes> redact(Bytes[] args) {
    return IntStream.range(0, args.length)
        .mapToObj(at -> secrets.isAt(args, at) ? HIDDEN : args[at])
        .toList();
  }

  /** Its number in its table, from zero on. */
  public int id() {
    return id;
  }

  public List<Command> subcommands() {
    return subcommands == null ? List.of() : subcommands.all();
  }

  void setHandler(Handler other) {
    handler = other;
  }

  public Handler handler() {
    return handler;
  }

  @Nullable NameIndex subcommandIndex() {
    return subcommands;
  }

  void addSubcommand(String shortName, Command subcommand) {
    if (subcommands == null) {
      subcommands = new NameIndex(64);
    }
    subcommands.put(shortName, subcommand);
  }

  /** A declaration under way. {@link #runs} ends it. */
  public static final class Builder {
    private final CommandTable table;
    private final String declaration;
    private final String group;
    private final int arity;
    private final EnumSet<Flag> flags = EnumSet.noneOf(Flag.class);
    private final EnumSet<Category> categories = EnumSet.noneOf(Category.class);
    private final List<KeySpec> keys = new ArrayList<>();
    private Predicate<Bytes[]> replicates = args -> false;
    private @Nullable KeyFinder finder;
    private Function<Bytes[], List<Bytes>> patterns = args -> List.of();
    private @Nullable Function<Bytes[], RequestPolicy> requestPolicy;
    private ResponsePolicy responsePolicy = ResponsePolicy.FIRST;
    private List<Tip> tips = List.of();
    private Secrets secrets = Secrets.NONE;
    private @Nullable String module;

    Builder(CommandTable table, String group, String declaration, int arity, Flag... flags) {
      this.table = table;
      this.group = group;
      this.declaration = declaration;
      this.arity = arity;
      Collections.addAll(this.flags, flags);
    }

    Builder module(@Nullable String name) {
      module = name;
      if (name != null) {
        flags.add(Flag.MODULE);
      }
      return this;
    }

    /** Categories beyond those of the family and those that the flags imply. */
    public Builder category(Category... more) {
      Collections.addAll(categories, more);
      return this;
    }

    public Builder key(int position, KeyAccess access) {
      return keys(position, position, access);
    }

    /** Keys from one position to another, which counts from the end if it is negative. */
    public Builder keys(int first, int last, KeyAccess access) {
      return keys(new KeySpec.Range(first, last, 1, access));
    }

    public Builder keys(KeySpec spec) {
      keys.add(spec);
      if (!(spec instanceof KeySpec.Range)) {
        flags.add(Flag.MOVABLEKEYS);
      }
      return this;
    }

    /** For a command of which only the arguments tell whether it can write. */
    public Builder mayReplicateIf(Predicate<Bytes[]> condition) {
      replicates = condition;
      return this;
    }

    /** The key specifications are then only for clients to read. */
    public Builder keysFoundBy(KeyFinder exact) {
      finder = exact;
      return this;
    }

    public Builder keyPatternsFoundBy(Function<Bytes[], List<Bytes>> finds) {
      patterns = finds;
      return this;
    }

    /** Without this, a command goes to the owner of its keys, or stays at home if it has none. */
    public Builder routed(RequestPolicy request, ResponsePolicy response) {
      requestPolicy = args -> request;
      responsePolicy = response;
      tips = flags.contains(Flag.COORDINATED) ? List.of() : Tip.of(request, response);
      return this;
    }

    /** For a command of which only the arguments tell where it goes. */
    public Builder routedBy(Function<Bytes[], RequestPolicy> choice) {
      requestPolicy = choice;
      return this;
    }

    /** Redis's tips, where they do not follow from {@link #routed}. */
    public Builder tips(Tip... given) {
      tips = List.of(given);
      return this;
    }

    public Builder hides(Secrets where) {
      secrets = where;
      return this;
    }

    /** Adds the command to the table, with one sentence on what it does. */
    public void runs(Handler handler, String summary) {
      table.put(new Command(this, summary, handler));
    }

    private Set<Category> withImpliedCategories() {
      Set<Category> all = EnumSet.copyOf(categories);
      if (module == null) { // Those of Redis's modules are in neither, unless they say so.
        all.add(flags.contains(Flag.FAST) ? Category.FAST : Category.SLOW);
      }
      imply(all, Flag.WRITE, Category.WRITE);
      imply(all, Flag.ADMIN, Category.ADMIN);
      imply(all, Flag.ADMIN, Category.DANGEROUS);
      imply(all, Flag.PUBSUB, Category.PUBSUB);
      imply(all, Flag.BLOCKING, Category.BLOCKING);
      if (!all.contains(Category.SCRIPTING)) {
        imply(all, Flag.READONLY, Category.READ);
      }
      return all;
    }

    private void imply(Set<Category> all, Flag flag, Category category) {
      if (flags.contains(flag)) {
        all.add(category);
      }
    }
  }
}
