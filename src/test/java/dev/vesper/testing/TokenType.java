package dev.vesper.testing;

import dev.vesper.bytes.Bytes;
import dev.vesper.command.DataType;
import dev.vesper.command.Effect;
import dev.vesper.command.Extension;
import dev.vesper.command.Rebuild;
import dev.vesper.memory.Meter;
import dev.vesper.rdb.DumpPayload;
import dev.vesper.rdb.JsonOutput;
import dev.vesper.rdb.ModuleFormat;
import dev.vesper.rdb.ModuleInput;
import dev.vesper.rdb.ModuleOutput;
import dev.vesper.rdb.RdbWriter;
import dev.vesper.rdb.ValueFormat;
import dev.vesper.storage.Extensions;
import dev.vesper.type.EncodingLimits;
import dev.vesper.type.ValueType;
import java.io.IOException;
import java.util.List;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.atomic.AtomicReference;
import org.jspecify.annotations.Nullable;

/** A type from outside the server, stored as a module's. It counts the values that it has made. */
public final class TokenType implements DataType<Token> {
  private final class TokenFormat extends ModuleFormat<Token> {
    TokenFormat() {
      super("VesperTok", 1);
    }

    @Override
    protected Token readItems(ModuleInput in, int encodingVersion, EncodingLimits limits)
        throws IOException {
      return make(in.readString().toString());
    }

    @Override
    protected void writeItems(Token token, ModuleOutput out) throws IOException {
      out.writeString(Bytes.of(token.text()));
    }
  }

  private final TokenFormat format = new TokenFormat();
  private final Set<Token> live = ConcurrentHashMap.newKeySet();
  private final AtomicReference<@Nullable AssertionError> misuse = new AtomicReference<>();

  @Override
  public ValueType type() {
    return Token.TYPE;
  }

  @Override
  public ValueFormat<Token> format() {
    return format;
  }

  @Override
  public long elements(Token token) {
    return 1;
  }

  @Override
  public void rebuild(Token token, Rebuild steps) {
    // Lazily, as a large value is read while it is sent.
    steps.forEach(
        List.of(token).iterator(),
        each -> List.of(Effect.of("RESTORE").and(steps.key()).and(0).and(dump(each))));
  }

  @Override
  public void export(Token token, JsonOutput out) throws IOException {
    out.bytes(Bytes.of(token.text()));
  }

  public Extensions withBuiltIns() {
    return Extensions.builtIn().with(Extension.of(table -> {}, this));
  }

  public Token make(String text) {
    Token token = new Token(this, text);
    live.add(token);
    return token;
  }

  /** What DUMP gives for a token of this text. */
  public String payload(String text) {
    Token token = make(text);
    String payload = dump(token).toString();
    token.release();
    return payload;
  }

  private Bytes dump(Token token) {
    return DumpPayload.encode(format, token, RdbWriter.PORTABLE_VERSION, Meter.NONE);
  }

  /** How many are not released. Fails if any was used, or released, after its release. */
  public int live() {
    AssertionError first = misuse.get();
    if (first != null) {
      throw first;
    }
    return live.size();
  }

  void use(Token token) {
    if (!live.contains(token)) {
      misuse.compareAndSet(null, new AssertionError("a token was used after its release"));
    }
  }

  void release(Token token) {
    if (!live.remove(token)) {
      misuse.compareAndSet(null, new AssertionError("a token was released twice"));
    }
  }
}
