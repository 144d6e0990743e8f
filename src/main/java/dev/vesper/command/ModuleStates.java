package dev.vesper.command;

import dev.vesper.bytes.Bytes;
import dev.vesper.keyspace.Database;
import dev.vesper.rdb.RdbRecord;
import java.util.ArrayList;
import java.util.List;

/** Every {@link ModuleState} of a server. */
public final class ModuleStates {
  private final List<ModuleState> states = new ArrayList<>();

  public void add(ModuleState state) {
    states.add(state);
  }

  /** For a file. A module with nothing to keep has no record, so Redis needs no such module. */
  public List<RdbRecord.ModuleAux> records() {
    return states.stream()
        .map(state -> new RdbRecord.ModuleAux(state.format(), state.commands()))
        .filter(record -> !record.commands().isEmpty())
        .toList();
  }

  public List<List<Bytes>> commands() {
    return states.stream().flatMap(state -> state.commands().stream()).toList();
  }

  public List<List<Bytes>> removal() {
    return states.stream().flatMap(state -> state.removal().stream()).toList();
  }

  public void load(RdbRecord.ModuleAux record) {
    states.stream()
        .filter(state -> state.format().name().equals(record.format().name()))
        .forEach(state -> state.load(record.commands()));
  }

  public void loaded() {
    states.forEach(ModuleState::loaded);
  }

  public void arrived(Database database, Bytes key) {
    states.forEach(state -> state.arrived(database, key));
  }

  public void clear() {
    states.forEach(ModuleState::clear);
  }
}
