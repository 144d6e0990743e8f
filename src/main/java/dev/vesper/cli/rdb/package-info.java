/**
 * {@code vesper rdb}: tools that stream an RDB file, holding one key at a time. Runs on the main
 * thread. Internal.
 */
package dev.vesper.cli.rdb;
