package dev.vesper.type.stream;

import dev.vesper.bytes.Bytes;
import java.util.List;

/**
 * An entry of a stream.
 *
 * @param fields names and values in turn, which last until the stream's entries next change
 */
public record StreamEntry(StreamId id, List<Bytes> fields) {}
