/**
 * The Lua libraries that Redis gives to scripts, none of which reaches outside the machine.
 * Internal. Only the machine's thread runs it.
 */
package dev.vesper.lua.library;
