/** MULTI and WATCH. Internal. Only the storage thread runs it. */
package dev.vesper.command.transaction;
