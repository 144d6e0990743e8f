/**
 * The commands on keys of any type, and on whole databases. Internal. Only the storage thread runs
 * it.
 */
package dev.vesper.command.key;
