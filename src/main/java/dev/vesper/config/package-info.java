/**
 * What a setting is, and one server's values. Any thread may read them, and the storage thread
 * changes them. Internal.
 */
package dev.vesper.config;
