/**
 * Parses the arguments that several families of commands share. Internal. Only the storage thread
 * runs it.
 */
package dev.vesper.command.args;
