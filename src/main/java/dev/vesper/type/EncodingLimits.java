package dev.vesper.type;

/** The sizes at which a packed collection becomes a large one: Redis's settings of these names. */
public record EncodingLimits(
    long hashMaxListpackEntries,
    long hashMaxListpackValue,
    long listMaxListpackSize,
    long setMaxIntsetEntries,
    long setMaxListpackEntries,
    long setMaxListpackValue,
    long zsetMaxListpackEntries,
    long zsetMaxListpackValue,
    long streamNodeMaxBytes,
    long streamNodeMaxEntries) {

  public static final EncodingLimits DEFAULTS =
      new EncodingLimits(512, 64, -2, 512, 128, 64, 128, 64, 4096, 100);
}
