package dev.vesper.search.schema;

import dev.vesper.bytes.Doubles;
import dev.vesper.command.CommandException;
import dev.vesper.command.Effect;
import dev.vesper.search.work.Words;
import java.util.Set;

/** The options of a VECTOR field. The constants are in the order of their codes in RDB files. */
public record VectorSpec(
    Algorithm algorithm,
    Type type,
    int dimensions,
    Metric metric,
    int links,
    int efConstruction,
    int efRuntime,
    double epsilon) {
  /** How the nearest are found. */
  public enum Algorithm {
    FLAT,
    HNSW
  }

  /** The type of each coordinate. */
  public enum Type {
    FLOAT32,
    FLOAT64
  }

  /** What distance means. */
  public enum Metric {
    L2,
    IP,
    COSINE
  }

  private static final int MOST_DIMENSIONS = 32_768;
  private static final int MOST_LINKS = 512;
  private static final int MOST_CONSTRUCTION = 4096;
  private static final double DEFAULT_EPSILON = 0.01;

  /** The length of a vector as a string. */
  public int bytes() {
    return dimensions * (type == Type.FLOAT32 ? Float.BYTES : Double.BYTES);
  }

  static VectorSpec parse(Words words) {
    if (words.peek().equals("SVS-VAMANA")) {
      throw Words.unsupported("SVS-VAMANA");
    }
    Algorithm algorithm = words.choice("vector similarity algorithm", Algorithm.class);
    Words options = words.counted("vector similarity number of parameters");
    if (options.remaining() % 2 != 0) {
      throw CommandException.of(
          "Bad number of arguments for vector similarity index: got "
              + options.remaining()
              + " but expected even number as algorithm parameters");
    }
    Type type = null;
    Metric metric = null;
    Integer dimensions = null;
    int links = 16;
    int construction = 200;
    int runtime = 10;
    double epsilon = DEFAULT_EPSILON;
    while (options.hasNext()) {
      String name = options.keyword();
      String option = "vector similarity " + algorithm + " index `" + name + "`";
      boolean forGraph = Set.of("M", "EF_CONSTRUCTION", "EF_RUNTIME", "EPSILON").contains(name);
      switch (forGraph && algorithm == Algorithm.FLAT ? "" : name) {
        case "TYPE" -> {
          if (options.peek().matches("B?FLOAT16|U?INT(8|32|64)")) {
            throw Words.unsupported("The vector type " + options.peek());
          }
          type = options.choice(option, Type.class);
        }
        case "DIM" -> dimensions = (int) options.integer(option, 1, MOST_DIMENSIONS);
        case "DISTANCE_METRIC" -> metric = options.choice(option, Metric.class);
        case "M" -> links = (int) options.integer(option, 2, MOST_LINKS);
        case "EF_CONSTRUCTION" ->
            construction = (int) options.integer(option, 1, MOST_CONSTRUCTION);
        case "EF_RUNTIME" -> runtime = (int) options.integer(option, 1, Integer.MAX_VALUE);
        case "EPSILON" -> epsilon = Math.max(0, options.number(option));
        // Hints for allocation, which here is always by the vector.
        case "INITIAL_CAP", "BLOCK_SIZE" -> options.count(option);
        default -> throw Words.bad("algorithm " + algorithm, options.last());
      }
    }
    if (type == null || dimensions == null || metric == null) {
      throw CommandException.of(
          "Missing mandatory parameter: cannot create "
              + algorithm
              + " index without specifying "
              + (type == null ? "TYPE" : dimensions == null ? "DIM" : "DISTANCE_METRIC")
              + " argument");
    }
    return new VectorSpec(
        algorithm, type, dimensions, metric, links, construction, runtime, epsilon);
  }

  void addWords(Effect out) {
    boolean graph = algorithm == Algorithm.HNSW;
    out.and(algorithm.name()).and(graph ? 14 : 6).and("TYPE").and(type.name());
    out.and("DIM").and(dimensions).and("DISTANCE_METRIC").and(metric.name());
    if (graph) {
      out.and("M").and(links).and("EF_CONSTRUCTION").and(efConstruction);
      out.and("EF_RUNTIME").and(efRuntime).and("EPSILON").and(Doubles.format(epsilon));
    }
  }
}
