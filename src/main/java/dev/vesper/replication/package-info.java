/**
 * Redis's replication protocol, as a master and as a replica. Internal. The storage thread runs it,
 * the socket to the master included; files are read and written on a disk thread.
 */
package dev.vesper.replication;
