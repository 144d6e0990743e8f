/**
 * The RDB file format, and the DUMP payloads made from it. Each type brings its own forms, as a
 * {@link dev.vesper.rdb.ValueFormat}. Internal. Readers and writers block on their streams, so
 * those on files and sockets run on worker threads.
 */
package dev.vesper.rdb;
