package dev.vesper.testing;

import dev.vesper.bytes.Bytes;
import dev.vesper.type.ExpiringElements;
import dev.vesper.type.Packing;
import dev.vesper.type.ValueType;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/** A text that must be released, and that tells its {@link TokenType} of any misuse. */
public final class Token implements ExpiringElements {
  public static final ValueType TYPE = new ValueType("token", 'd');

  private final TokenType maker;
  private String text;
  private long expireAt = NEVER;

  Token(TokenType maker, String text) {
    this.maker = maker;
    this.text = text;
  }

  public String text() {
    maker.use(this);
    return text;
  }

  /** An empty text is void. */
  public void setText(String changed) {
    maker.use(this);
    text = changed;
  }

  /** The text is the only element. */
  public void expireText(long time) {
    maker.use(this);
    expireAt = time;
  }

  @Override
  public ValueType type() {
    maker.use(this);
    return TYPE;
  }

  @Override
  public String encoding() {
    maker.use(this);
    return "raw";
  }

  @Override
  public boolean isVoid() {
    return text().isEmpty();
  }

  /** A text that begins with "large" claims enough to be lent, and to be moved in pieces. */
  @Override
  public long memoryUsage() {
    return text().startsWith("large") ? 1_100_000 : 100;
  }

  @Override
  public Token copy() {
    Token copy = maker.make(text());
    copy.expireAt = expireAt;
    return copy;
  }

  @Override
  public boolean needsRelease() {
    maker.use(this);
    return true;
  }

  @Override
  public void release() {
    maker.release(this);
  }

  @Override
  public @Nullable Packing packing() {
    maker.use(this);
    return null;
  }

  @Override
  public Bytes packed() {
    throw new IllegalStateException("a token is never packed");
  }

  @Override
  public long nextElementExpiry() {
    maker.use(this);
    return expireAt;
  }

  @Override
  public int removeExpired(long time, int limit, Consumer<Bytes> listener) {
    if (nextElementExpiry() > time) {
      return 0;
    }
    listener.accept(Bytes.of(text));
    text = "";
    expireAt = NEVER;
    return 1;
  }

  @Override
  public String expiryEvent() {
    return "token.expired";
  }

  @Override
  public String removalCommand() {
    return "TOKEN.DEL";
  }
}
