/**
 * The server's own side of the protocol: commands decoded in place, and replies encoded as they are
 * made. Internal. Each decoder and writer belongs to one thread.
 */
package dev.vesper.resp.wire;
