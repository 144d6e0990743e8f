package dev.vesper.rdb;

import dev.vesper.bytes.Bytes;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;

/** The lists of field names that a file's hashes share, by number. */
public final class HashTemplates {
  private final Map<Long, List<Bytes>> names = new HashMap<>();

  void read(RdbInput in) throws IOException {
    long id = in.readNumber();
    List<Bytes> fields = new ArrayList<>();
    for (long count = in.readCount(); count > 0; count--) {
      fields.add(in.readElement().copy());
    }
    in.check(names.put(id, fields) == null, "two hash templates have one number");
  }

  public List<Bytes> names(long id, RdbInput in) throws RdbException {
    List<Bytes> fields = names.get(id);
    if (fields == null) {
      throw in.fault("a hash has a template that the file lacks");
    }
    return fields;
  }
}
