package dev.vesper.command;

import dev.vesper.keyspace.Keyspace;
import java.util.function.BooleanSupplier;
import java.util.function.Consumer;

/**
 * For an extension that keeps something about the keys, and works on it between commands.
 *
 * @param changedBesideKeys makes the command under way a write, although no key changes
 * @param afterEachCall takes an action for the end of every command, nested ones included
 * @param isHeld whether a suspended command holds the server
 * @param isFull whether commands that add data are being refused
 */
public record DataAccess(
    Keyspace keyspace,
    Loop loop,
    StrayKeys strays,
    ModuleStates modules,
    Runnable changedBesideKeys,
    Consumer<Runnable> afterEachCall,
    BooleanSupplier isHeld,
    BooleanSupplier isFull) {}
