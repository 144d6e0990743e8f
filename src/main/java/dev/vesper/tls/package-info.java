/** Turns the TLS settings into what a socket needs. Internal. It reads files, so workers run it. */
package dev.vesper.tls;
