/**
 * The settings table, one server's values, and their loading from a file, the environment and
 * flags. Values may be read on any thread; the storage thread changes them. Internal.
 */
package dev.vesper.config;
