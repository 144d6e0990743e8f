/**
 * Turns Lua 5.1 source into instructions, by way of a syntax tree. Internal. Any thread may run it.
 */
package dev.vesper.lua.compiler;
