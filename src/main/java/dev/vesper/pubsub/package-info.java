/** Channels, their subscribers, and keyspace notifications. Internal. Only storage runs it. */
package dev.vesper.pubsub;
