/**
 * Lua 5.1's values, and a virtual machine that can stop anywhere and go on later. It knows nothing
 * of Redis's commands. Internal. A machine and its values belong to one thread.
 */
package dev.vesper.lua;
