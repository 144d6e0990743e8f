/**
 * The RDB file format, and the DUMP payloads made from it. Internal. Readers and writers block on
 * their streams, so those on files and sockets run on worker threads.
 */
package dev.vesper.rdb;
