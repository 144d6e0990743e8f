package dev.vesper.session;

import dev.vesper.bytes.Bytes;

/** A key of one database, as the key of a map. */
public record DatabaseKey(int database, Bytes key) {}
