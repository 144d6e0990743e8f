package dev.vesper.type.stream;

/**
 * An entry that was delivered and not yet acknowledged.
 *
 * @param deliveryTime when it was last delivered, in Unix milliseconds
 */
public record PendingEntry(
    StreamId id, StreamConsumer consumer, long deliveryTime, long deliveryCount) {}
