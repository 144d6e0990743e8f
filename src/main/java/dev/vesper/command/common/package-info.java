/** The steps that several families of commands share. Internal. Only the storage thread runs it. */
package dev.vesper.command.common;
