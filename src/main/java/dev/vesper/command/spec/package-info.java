/**
 * The parts of a declaration: where a command has its keys and secrets, and where it goes in a
 * cluster. Internal. Its values are immutable.
 */
package dev.vesper.command.spec;
