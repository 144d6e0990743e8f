/**
 * The commands that estimate counts of distinct elements. Internal. Only the storage thread runs
 * it.
 */
package dev.vesper.command.hyperloglog;
