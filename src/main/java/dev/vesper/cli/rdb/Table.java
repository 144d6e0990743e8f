package dev.vesper.cli.rdb;

import java.util.ArrayList;
import java.util.Arrays;
import java.util.List;

/** Columns of text, each row with a bar for its weight. Only the first column is set left. */
final class Table {
  private static final int BAR = 20;

  private record Row(long weight, List<String> cells) {}

  private final List<Row> rows = new ArrayList<>();

  Table(String... headings) {
    add(0, headings);
  }

  void add(long weight, String... cells) {
    rows.add(new Row(weight, List.of(cells)));
  }

  @Override
  public String toString() {
    int[] widths = new int[rows.get(0).cells().size()];
    long heaviest = 1;
    for (Row row : rows) {
      heaviest = Math.max(heaviest, row.weight());
      Arrays.setAll(widths, i -> Math.max(widths[i], row.cells().get(i).length()));
    }
    StringBuilder text = new StringBuilder();
    for (Row row : rows) {
      StringBuilder line = new StringBuilder();
      for (int i = 0; i < widths.length; i++) {
        String cell = row.cells().get(i);
        String padding = " ".repeat(widths[i] - cell.length());
        line.append(i == 0 ? cell + padding : padding + cell).append("  ");
      }
      line.append("#".repeat((int) Math.ceil((double) BAR * row.weight() / heaviest)));
      text.append(line.toString().stripTrailing()).append('\n');
    }
    return text.toString();
  }
}
