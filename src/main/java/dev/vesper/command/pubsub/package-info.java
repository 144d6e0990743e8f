/** The commands that publish and subscribe. Internal. Only the storage thread runs it. */
package dev.vesper.command.pubsub;
