package dev.vesper.json;

import static dev.vesper.command.Flag.DENYOOM;
import static dev.vesper.command.Flag.READONLY;
import static dev.vesper.command.Flag.WRITE;
import static dev.vesper.command.spec.KeyAccess.READS;
import static dev.vesper.command.spec.KeyAccess.READS_AND_UPDATES;

import dev.vesper.command.Category;
import dev.vesper.command.CommandTable;
import dev.vesper.command.DataType;
import dev.vesper.command.Extension;
import dev.vesper.command.Handler;
import dev.vesper.command.spec.KeySpec;
import java.util.List;
import java.util.function.Consumer;

/** JSON documents, which Redis has as the module ReJSON. */
public final class JsonExtension implements Extension {
  @Override
  public List<DataType<?>> types() {
    return List.of(new JsonType());
  }

  @Override
  public void register(Host host) {
    CommandTable.Family family =
        host.commands().family("json", Category.JSON).inModule("ReJSON", 80001);
    declareReads(family);
    declareWrites(family);
  }

  private static void declareReads(CommandTable.Family family) {
    read(
        family,
        "get key [INDENT text] [NEWLINE text] [SPACE text] [FORMAT <STRING | EXPAND1 | EXPAND>] [path ...]",
        -2,
        GetCommands::get,
        "Returns the values at paths.");
    read(family, "resp key [path]", -2, GetCommands::resp, "Returns values as nested replies.");
    read(family, "type key [path]", -2, FactCommands::type, "Returns the types of values.");
    read(
        family,
        "strlen key [path]",
        -2,
        FactCommands::stringLength,
        "Returns the lengths of strings, in bytes.");
    read(
        family,
        "arrlen key [path]",
        -2,
        FactCommands::arrayLength,
        "Returns the lengths of arrays.");
    read(
        family,
        "arrindex key path value [start [stop]]",
        -4,
        FactCommands::arrayIndex,
        "Returns where arrays first have a value.");
    read(
        family,
        "objlen key [path]",
        -2,
        FactCommands::objectLength,
        "Returns how many members objects have.");
    read(
        family, "objkeys key [path]", -2, FactCommands::objectKeys, "Returns the keys of objects.");
    // Redis declares only the first key, which would let a user read the others.
    family
        .add("json.mget key [key ...] path", -3, READONLY)
        .keys(1, -2, READS)
        .runs(
            handler(GetCommands::getMany), "Returns the values at one path of several documents.");
    family
        .add("json.debug <MEMORY key [path] | HELP>", -2, READONLY)
        .keys(new KeySpec.AfterKeyword("memory", 1, KeySpec.Extent.ONE, READS))
        .runs(handler(FactCommands::debug), "Returns the bytes that values take.");
  }

  private static void declareWrites(CommandTable.Family family) {
    grow(
        family,
        "set key path value [NX | XX] [FPHA <FP16 | BF16 | FP32 | FP64>]",
        -4,
        SetCommands::set,
        "Sets the values at a path.");
    grow(
        family,
        "merge key path value",
        -4,
        SetCommands::merge,
        "Applies a merge patch to the values at a path.");
    family
        .add("json.mset key path value [key path value ...]", -4, WRITE, DENYOOM)
        .keys(new KeySpec.Range(1, -1, 3, READS_AND_UPDATES))
        .runs(handler(SetCommands::setMany), "Sets values in several documents: all, or none.");
    edit(family, "del key [path]", -2, RemoveCommands::delete, "Removes values.");
    edit(family, "forget key [path]", -2, RemoveCommands::delete, "The same as JSON.DEL.");
    edit(
        family,
        "clear key [path]",
        -2,
        RemoveCommands::clear,
        "Empties arrays and objects, and sets numbers to 0.");
    grow(
        family,
        "arrappend key path value [value ...]",
        -3,
        ArrayCommands::append,
        "Adds values to the ends of arrays.");
    grow(
        family,
        "arrinsert key path index value [value ...]",
        -5,
        ArrayCommands::insert,
        "Inserts values into arrays.");
    edit(
        family,
        "arrpop key [FORMAT <STRINGS | EXPAND1 | EXPAND>] [path [index]]",
        -2,
        ArrayCommands::pop,
        "Removes and returns an item of each array.");
    edit(
        family,
        "arrtrim key path start stop",
        -5,
        ArrayCommands::trim,
        "Keeps a range of each array.");
    edit(family, "numincrby key path number", -4, ScalarCommands::increment, "Adds to numbers.");
    edit(family, "nummultby key path number", -4, ScalarCommands::multiply, "Multiplies numbers.");
    edit(
        family,
        "numpowby key path number",
        -4,
        ScalarCommands::raise,
        "Raises numbers to a power.");
    grow(family, "strappend key [path] value", -3, ScalarCommands::append, "Appends to strings.");
    edit(family, "toggle key path", -3, ScalarCommands::toggle, "Negates booleans.");
  }

  private static void read(
      CommandTable.Family family,
      String syntax,
      int arity,
      Consumer<JsonCall> handler,
      String summary) {
    family.add("json." + syntax, arity, READONLY).key(1, READS).runs(handler(handler), summary);
  }

  private static void edit(
      CommandTable.Family family,
      String syntax,
      int arity,
      Consumer<JsonCall> handler,
      String summary) {
    family
        .add("json." + syntax, arity, WRITE)
        .key(1, READS_AND_UPDATES)
        .runs(handler(handler), summary);
  }

  private static void grow(
      CommandTable.Family family,
      String syntax,
      int arity,
      Consumer<JsonCall> handler,
      String summary) {
    family
        .add("json." + syntax, arity, WRITE, DENYOOM)
        .key(1, READS_AND_UPDATES)
        .runs(handler(handler), summary);
  }

  private static Handler handler(Consumer<JsonCall> handler) {
    return call -> JsonCall.run(call, handler);
  }
}
