/**
 * Runs the cases in {@code src/test/resources/commands} over a socket, against Vesper and against
 * real Redis servers. That folder's README.md describes their format.
 */
package dev.vesper.conformance;
