package dev.vesper.session;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.type.ValueType;
import java.util.List;
import java.util.function.Consumer;
import org.jspecify.annotations.Nullable;

/**
 * What a blocked command waits for. When that may have happened, the command runs again.
 *
 * @param type what one of the keys must hold for the command to run again
 * @param wakesOnLoss whether it also runs when one of the keys is gone or of another type
 * @param wakesOnTicks whether it also runs at each tick, as time alone may let it go on
 * @param deadline when to give up, in Unix milliseconds, or {@code Value.NEVER}
 */
public record Wait(
    List<Bytes> keys,
    @Nullable ValueType type,
    boolean wakesOnLoss,
    boolean wakesOnTicks,
    long deadline,
    Consumer<RespWriter> onTimeout) {

  public static Wait forKeys(List<Bytes> keys, ValueType type, long deadline) {
    return new Wait(keys, type, false, false, deadline, RespWriter::nullArray);
  }

  /** For something other than a key. Whoever knows of it wakes the client. */
  public static Wait forEvent(long deadline, Consumer<RespWriter> onTimeout) {
    return new Wait(List.of(), null, false, false, deadline, onTimeout);
  }

  public Wait orLoss() {
    return new Wait(keys, type, true, wakesOnTicks, deadline, onTimeout);
  }

  public Wait orTime() {
    return new Wait(keys, type, wakesOnLoss, true, deadline, onTimeout);
  }
}
