/**
 * Where settings come from: a file, the environment and flags, and the file's rewriting. Internal.
 * Any thread may run it.
 */
package dev.vesper.config.source;
