package dev.vesper.type.stream;

/**
 * An entry that was delivered and not yet acknowledged.
 *
 * @param deliveryTime when it was last delivered, in Unix milliseconds
 * @param order tells entries of one time apart, by when they were delivered
 */
public record PendingEntry(
    StreamId id, StreamConsumer consumer, long deliveryTime, long deliveryCount, long order) {
  /** Whether a consumer has given it back, so that it has none. */
  public boolean isReleased() {
    return consumer.isNobody();
  }
}
