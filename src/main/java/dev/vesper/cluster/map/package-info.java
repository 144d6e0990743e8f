/** Which node owns which keys, and the file that keeps that. Internal. Its values are immutable. */
package dev.vesper.cluster.map;
