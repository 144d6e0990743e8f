/**
 * The server as a process: its command line, log, signals and exit status. Runs on the main thread
 * and in shutdown hooks. Internal.
 */
package dev.vesper.cli;
