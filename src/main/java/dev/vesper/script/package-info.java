/**
 * EVAL, FCALL and what manages their code: the bridge between Lua and the commands. Internal. Only
 * the storage thread runs it.
 */
package dev.vesper.script;
