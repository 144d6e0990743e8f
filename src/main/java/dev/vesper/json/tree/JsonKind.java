package dev.vesper.json.tree;

import java.util.Locale;

/** The types that JSON.TYPE tells apart. */
public enum JsonKind {
  NULL,
  BOOLEAN,
  INTEGER,
  NUMBER,
  STRING,
  ARRAY,
  OBJECT;

  public String label() {
    return name().toLowerCase(Locale.ROOT);
  }

  public boolean isNumeric() {
    return this == INTEGER || this == NUMBER;
  }

  public boolean isContainer() {
    return this == ARRAY || this == OBJECT;
  }
}
