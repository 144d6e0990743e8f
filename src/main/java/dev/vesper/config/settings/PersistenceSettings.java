package dev.vesper.config.settings;

import static dev.vesper.config.Setting.Trait.FIXED;
import static dev.vesper.config.Setting.Trait.HIDDEN;
import static dev.vesper.config.Setting.Trait.IMMUTABLE;
import static dev.vesper.config.Setting.Trait.PROTECTED;

import dev.vesper.config.Setting;
import dev.vesper.config.Syntax;
import java.nio.file.Path;
import java.util.List;

/** Snapshots and the append-only file. */
public final class PersistenceSettings {
  /** When the append-only file is forced to disk. */
  public enum Fsync {
    EVERYSEC,
    ALWAYS,
    NO
  }

  private static final Syntax<String> VERSION_NAMES =
      Syntax.oneOf("auto", "9", "10", "11", "12", "13", "14", "80");
  private static final Syntax<Integer> VERSIONS =
      Syntax.word(
          VERSION_NAMES.form(),
          VERSION_NAMES.parser().andThen(name -> name.equals("auto") ? 0 : Integer.parseInt(name)),
          version -> version == 0 ? "auto" : version.toString());

  public static final Setting<Path> DIR =
      new Setting<>(
          "dir",
          Syntax.DIRECTORY,
          ".",
          "The directory of the data files. It must exist.",
          PROTECTED);
  public static final Setting<String> DBFILENAME =
      new Setting<>(
          "dbfilename",
          Syntax.fileName("dbfilename", "filename"),
          "dump.rdb",
          "The snapshot's name in `dir`.",
          PROTECTED);
  public static final Setting<String> INITIAL_RDB =
      new Setting<>(
          "initial-rdb",
          Syntax.TEXT,
          "",
          "The path of a snapshot to load when `dir` holds no data. It is only read.",
          FIXED);
  public static final Setting<List<SaveRule>> SAVE =
      new Setting<>(
          "save",
          SaveRule.SYNTAX,
          "3600 1 300 100 60 10000",
          "Takes a snapshot after so many seconds with so many changes. Empty never does.");
  public static final Setting<Boolean> RDBCOMPRESSION =
      new Setting<>("rdbcompression", Syntax.BOOL, "yes", "Compresses long strings in snapshots.");
  public static final Setting<Boolean> RDBCHECKSUM =
      new Setting<>(
          "rdbchecksum",
          Syntax.BOOL,
          "yes",
          "Writes and verifies a snapshot's checksum.",
          IMMUTABLE);
  public static final Setting<Boolean> STOP_WRITES_ON_BGSAVE_ERROR =
      new Setting<>(
          "stop-writes-on-bgsave-error",
          Syntax.BOOL,
          "yes",
          "Refuses writes while snapshots are failing.");
  public static final Setting<Boolean> RDB_SKIP_MODULE_KEYS =
      new Setting<>(
          "rdb-skip-module-keys",
          Syntax.BOOL,
          "no",
          "Drops the keys of modules that are not built in, instead of refusing the snapshot.");

  /** 0 stands for {@code auto}. */
  public static final Setting<Integer> RDB_VERSION =
      new Setting<>(
          "rdb-version",
          VERSIONS,
          "auto",
          "The format version of the snapshots written. 80 is Valkey 9's.");

  public static final Setting<Integer> RDB_KEY_SAVE_DELAY =
      new Setting<>(
          "rdb-key-save-delay",
          Syntax.integer(Integer.MIN_VALUE, Integer.MAX_VALUE),
          "0",
          "For tests: microseconds that a snapshot waits after each key. -N is 1 for each N keys.",
          HIDDEN);

  public static final Setting<Boolean> APPENDONLY =
      new Setting<>("appendonly", Syntax.BOOL, "no", "Logs every write to the append-only file.");
  public static final Setting<String> APPENDFILENAME =
      new Setting<>(
          "appendfilename",
          Syntax.fileName("appendfilename", "filename"),
          "appendonly.aof",
          "What the names of the append-only files begin with.",
          IMMUTABLE);
  public static final Setting<String> APPENDDIRNAME =
      new Setting<>(
          "appenddirname",
          Syntax.fileName("appenddirname", "dirname"),
          "appendonlydir",
          "The directory of the append-only files, in `dir`.",
          IMMUTABLE);
  public static final Setting<Fsync> APPENDFSYNC =
      new Setting<>(
          "appendfsync",
          Syntax.choice(Fsync.class),
          "everysec",
          "When the append-only file is forced to disk.");
  public static final Setting<Integer> AUTO_AOF_REWRITE_PERCENTAGE =
      new Setting<>(
          "auto-aof-rewrite-percentage",
          Syntax.NATURAL,
          "100",
          "The growth that starts a rewrite of the append-only file. 0 never does.");
  public static final Setting<Long> AUTO_AOF_REWRITE_MIN_SIZE =
      new Setting<>(
          "auto-aof-rewrite-min-size",
          Syntax.SIZE,
          "64mb",
          "The size below which growth starts no rewrite.");
  public static final Setting<Boolean> AOF_LOAD_TRUNCATED =
      new Setting<>(
          "aof-load-truncated",
          Syntax.BOOL,
          "yes",
          "Loads an append-only file whose last command was cut short.");

  static final List<Setting<?>> ALL =
      List.of(
          DIR,
          DBFILENAME,
          INITIAL_RDB,
          SAVE,
          RDBCOMPRESSION,
          RDBCHECKSUM,
          STOP_WRITES_ON_BGSAVE_ERROR,
          RDB_SKIP_MODULE_KEYS,
          RDB_VERSION,
          RDB_KEY_SAVE_DELAY,
          APPENDONLY,
          APPENDFILENAME,
          APPENDDIRNAME,
          APPENDFSYNC,
          AUTO_AOF_REWRITE_PERCENTAGE,
          AUTO_AOF_REWRITE_MIN_SIZE,
          AOF_LOAD_TRUNCATED);

  private PersistenceSettings() {}
}
