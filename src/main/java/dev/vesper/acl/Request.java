package dev.vesper.acl;

import dev.vesper.bytes.Bytes;
import java.util.List;

/** What a command asks permission for. */
public interface Request {
  /** A key, and whether the command reveals or changes its value. It may do neither. */
  record Key(int position, boolean reads, boolean writes) {}

  /** In lower case, such as {@code get} or {@code client|id}. */
  String command();

  /** The command's name, then its arguments. */
  List<Bytes> words();

  /** Whether every user may run the command. */
  boolean isOpenToAll();

  boolean isIn(String category);

  List<Key> keys();
}
