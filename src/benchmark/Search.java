import static java.nio.charset.StandardCharsets.ISO_8859_1;

import dev.vesper.Vesper;
import io.github.jbellis.jvector.graph.GraphIndexBuilder;
import io.github.jbellis.jvector.graph.GraphSearcher;
import io.github.jbellis.jvector.graph.ListRandomAccessVectorValues;
import io.github.jbellis.jvector.graph.similarity.SearchScoreProvider;
import io.github.jbellis.jvector.util.Bits;
import io.github.jbellis.jvector.vector.VectorizationProvider;
import io.github.jbellis.jvector.vector.types.VectorFloat;
import java.io.BufferedInputStream;
import java.io.BufferedOutputStream;
import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.net.Socket;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Comparator;
import java.util.List;
import java.util.Random;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import org.apache.lucene.document.Field;
import org.apache.lucene.document.IntPoint;
import org.apache.lucene.document.KnnFloatVectorField;
import org.apache.lucene.document.StringField;
import org.apache.lucene.document.TextField;
import org.apache.lucene.index.DirectoryReader;
import org.apache.lucene.index.IndexWriter;
import org.apache.lucene.index.IndexWriterConfig;
import org.apache.lucene.index.LogDocMergePolicy;
import org.apache.lucene.index.Term;
import org.apache.lucene.search.ConstantScoreQuery;
import org.apache.lucene.search.IndexSearcher;
import org.apache.lucene.search.KnnFloatVectorQuery;
import org.apache.lucene.search.Query;
import org.apache.lucene.search.TermQuery;
import org.apache.lucene.store.ByteBuffersDirectory;
import org.apache.lucene.util.VectorUtil;

/**
 * An embedded server beside Lucene: {@code text COUNT} or {@code vectors COUNT [jvector]}. Vesper
 * answers pipelined commands on a socket. Lucene is called directly, has one segment and no cache,
 * and gives no keys. A line that begins with "=" is a ratio.
 */
public class Search {
  static final int QUERIES = 200;
  static final int DIMENSIONS = 384;
  static final Random RANDOM = new Random(1);
  static InputStream in;
  static OutputStream out;

  interface Round {
    List<List<String>> run() throws IOException;
  }

  public static void main(String[] args) throws IOException {
    try (Vesper server = Vesper.builder().set("search-timeout", "0").start();
        Socket socket = new Socket("127.0.0.1", server.port())) {
      socket.setTcpNoDelay(true);
      in = new BufferedInputStream(socket.getInputStream(), 1 << 16);
      out = new BufferedOutputStream(socket.getOutputStream(), 1 << 16);
      if (args[0].equals("text")) {
        text(Integer.parseInt(args[1]));
      } else {
        vectors(Integer.parseInt(args[1]), args.length > 2);
      }
    }
  }

  /** Of 50,000 words, with Zipf's frequencies. */
  static String word(Random random) {
    return "w" + (int) Math.pow(50_000, random.nextDouble());
  }

  static List<String> hash(int id) {
    Random random = new Random(id * 0x9E3779B97F4A7C15L);
    String text = String.join(" ", IntStream.range(0, 8).mapToObj(i -> word(random)).toList());
    return List.of(
        "HSET",
        "" + id,
        "t",
        text,
        "g",
        "g" + random.nextInt(100),
        "n",
        "" + random.nextInt(1_000_000));
  }

  static void text(int count) throws IOException {
    double[] small = {};
    double[] large = {};
    for (int size : new int[] {count / 10, count / 10, count}) {
      ask(1, i -> List.of("FLUSHALL"));
      ask(size, Search::hash);
      small = large;
      large = build(size, "t TEXT g TAG n NUMERIC");
    }
    System.out.printf(
        "= time %f lower%n= memory %f lower%n= wait %f lower%n",
        large[0] / small[0], large[1] / small[1], large[2] / 50);
    IndexSearcher lucene =
        lucene(
            count,
            id -> {
              List<String> hash = hash(id);
              return List.of(
                  new TextField("t", hash.get(3), Field.Store.NO),
                  new StringField("g", hash.get(5), Field.Store.NO),
                  new IntPoint("n", Integer.parseInt(hash.get(7))));
            });
    List<String> words = IntStream.range(0, QUERIES).mapToObj(i -> word(RANDOM)).toList();
    compare("term", lucene, words::get, i -> new TermQuery(new Term("t", words.get(i))));
    compare(
        "tag",
        lucene,
        i -> "@g:{g" + i % 100 + "}",
        i -> new ConstantScoreQuery(new TermQuery(new Term("g", "g" + i % 100))));
    compare(
        "range",
        lucene,
        i -> "@n:[" + i * 4000 + " " + (i * 4000 + 10_000) + "]",
        i -> IntPoint.newRangeQuery("n", i * 4000, i * 4000 + 10_000));
  }

  /** Both give the top 10 and the exact total. */
  static void compare(
      String name, IndexSearcher lucene, IntFunction<String> ours, IntFunction<Query> theirs)
      throws IOException {
    double a = rate(() -> ask(QUERIES, i -> List.of("FT.SEARCH", "i", ours.apply(i), "NOCONTENT")));
    double b =
        rate(
            () -> {
              for (int i = 0; i < QUERIES; i++) {
                lucene.search(theirs.apply(i), 10);
                lucene.count(theirs.apply(i));
              }
              return List.of();
            });
    System.out.printf("%s: %.0f queries a second, Lucene %.0f%n= %s %f%n", name, a, b, name, a / b);
  }

  static void vectors(int count, boolean withJvector) throws IOException {
    float[][] centres = new float[Math.max(1, count / 1000)][DIMENSIONS];
    Arrays.setAll(centres, i -> around(centres[i], 1));
    float[][] all = new float[count + QUERIES][];
    Arrays.setAll(all, i -> around(centres[RANDOM.nextInt(centres.length)], 0.5));
    List<List<String>> truth = new ArrayList<>();
    for (float[] query : Arrays.copyOfRange(all, count, all.length)) {
      double[] distances =
          IntStream.range(0, count)
              .mapToDouble(i -> VectorUtil.squareDistance(all[i], query))
              .toArray();
      truth.add(
          IntStream.range(0, count)
              .boxed()
              .sorted(Comparator.comparingDouble(i -> distances[i]))
              .limit(10)
              .map(String::valueOf)
              .toList());
    }
    ask(count, i -> List.of("HSET", "" + i, "v", blob(all[i])));
    double wait =
        build(count, "v VECTOR HNSW 8 TYPE FLOAT32 DIM 384 DISTANCE_METRIC L2 EF_CONSTRUCTION 100")[
            2];
    double ours =
        atRecall(
            "Vesper",
            truth,
            ef ->
                () ->
                    ask(
                        QUERIES,
                        i ->
                            List.of(
                                "FT.SEARCH",
                                "i",
                                "*=>[KNN 10 @v $q EF_RUNTIME " + ef + "]",
                                "NOCONTENT",
                                "PARAMS",
                                "2",
                                "q",
                                blob(all[count + i]),
                                "DIALECT",
                                "2")));
    IndexSearcher lucene = lucene(count, id -> List.of(new KnnFloatVectorField("v", all[id])));
    double theirs =
        atRecall(
            "Lucene",
            truth,
            ef ->
                () -> {
                  List<List<String>> found = new ArrayList<>();
                  for (int i = 0; i < QUERIES; i++) {
                    found.add(
                        Arrays.stream(
                                lucene.search(new KnnFloatVectorQuery("v", all[count + i], ef), 10)
                                    .scoreDocs)
                            .map(hit -> "" + hit.doc)
                            .toList());
                  }
                  return found;
                });
    System.out.printf("= vectors %f%n= vector-wait %f lower%n", ours / theirs, wait / 50);
    if (withJvector) {
      jvector(all, count, truth);
    }
  }

  static void jvector(float[][] all, int count, List<List<String>> truth) throws IOException {
    var types = VectorizationProvider.getInstance().getVectorTypeSupport();
    List<VectorFloat<?>> vectors =
        Arrays.stream(all).<VectorFloat<?>>map(types::createFloatVector).toList();
    var values = new ListRandomAccessVectorValues(vectors.subList(0, count), DIMENSIONS);
    var metric = io.github.jbellis.jvector.vector.VectorSimilarityFunction.EUCLIDEAN;
    GraphIndexBuilder builder = new GraphIndexBuilder(values, metric, 32, 100, 1.2f, 1.2f);
    long start = System.nanoTime();
    IntStream.range(0, count).forEach(i -> builder.addGraphNode(i, vectors.get(i)));
    builder.cleanup();
    System.out.printf("JVector: %.1f us a document%n", (System.nanoTime() - start) / 1e3 / count);
    GraphSearcher searcher = new GraphSearcher(builder.getGraph());
    atRecall(
        "JVector",
        truth,
        ef ->
            () ->
                IntStream.range(count, all.length)
                    .mapToObj(
                        i ->
                            searcher.search(
                                SearchScoreProvider.exact(vectors.get(i), metric, values),
                                ef,
                                Bits.ALL))
                    .map(
                        result ->
                            Arrays.stream(result.getNodes())
                                .limit(10)
                                .map(hit -> "" + hit.node)
                                .toList())
                    .toList());
    builder.markNodeDeleted(0);
    start = System.nanoTime();
    builder.cleanup();
    System.out.printf("JVector: %.1f ms to remove one vector%n", (System.nanoTime() - start) / 1e6);
  }

  /** The rate at the first breadth of search that finds 95% of the 10 nearest. */
  static double atRecall(String name, List<List<String>> truth, IntFunction<Round> search)
      throws IOException {
    for (int ef = 10; ef < 2000; ef += ef / 4) {
      List<List<String>> found = search.apply(ef).run();
      double recall =
          IntStream.range(0, QUERIES)
                  .mapToLong(i -> truth.get(i).stream().filter(found.get(i)::contains).count())
                  .sum()
              / 10.0
              / QUERIES;
      if (recall >= 0.95) {
        double rate = rate(search.apply(ef));
        System.out.printf(
            "%s: recall %.3f at ef %d, %.0f queries a second%n", name, recall, ef, rate);
        return rate;
      }
    }
    System.out.println(name + ": recall stays below 0.95");
    return Double.NaN;
  }

  static float[] around(float[] centre, double spread) {
    float[] vector = new float[DIMENSIONS];
    for (int i = 0; i < DIMENSIONS; i++) {
      vector[i] = (float) (centre[i] + spread * RANDOM.nextGaussian());
    }
    return vector;
  }

  static String blob(float[] vector) {
    ByteBuffer bytes = ByteBuffer.allocate(4 * vector.length).order(ByteOrder.LITTLE_ENDIAN);
    bytes.asFloatBuffer().put(vector);
    return new String(bytes.array(), ISO_8859_1);
  }

  /** Microseconds and bytes for each document, and the longest wait for a reply in milliseconds. */
  static double[] build(int count, String schema) throws IOException {
    long before = heap();
    long start = System.nanoTime();
    long longest = 0;
    List<String> command = List.of(("FT.CREATE i SCHEMA " + schema).split(" "));
    for (boolean busy = true; busy; ) {
      List<String> next = longest == 0 ? command : List.of("FT.INFO", "i");
      long sent = System.nanoTime();
      List<String> reply = ask(1, i -> next).get(0);
      longest = Math.max(longest, System.nanoTime() - sent);
      busy = !reply.contains("indexing") || reply.get(reply.indexOf("indexing") + 1).equals(":1");
    }
    double[] figures = {
      (System.nanoTime() - start) / 1e3 / count, (double) (heap() - before) / count, longest / 1e6
    };
    System.out.printf(
        "%d documents: %.1f us and %.0f bytes each, longest wait %.1f ms%n",
        count, figures[0], figures[1], figures[2]);
    return figures;
  }

  static long heap() {
    System.gc();
    return Runtime.getRuntime().totalMemory() - Runtime.getRuntime().freeMemory();
  }

  static IndexSearcher lucene(int count, IntFunction<List<Field>> documents) throws IOException {
    ByteBuffersDirectory directory = new ByteBuffersDirectory();
    long start = System.nanoTime();
    try (IndexWriter writer =
        new IndexWriter(
            directory,
            new IndexWriterConfig()
                .setRAMBufferSizeMB(1024)
                .setMergePolicy(new LogDocMergePolicy()))) {
      for (int id = 0; id < count; id++) {
        writer.addDocument(documents.apply(id));
      }
      writer.forceMerge(1);
    }
    System.out.printf("Lucene: %.1f us a document%n", (System.nanoTime() - start) / 1e3 / count);
    IndexSearcher searcher = new IndexSearcher(DirectoryReader.open(directory));
    searcher.setQueryCache(null);
    return searcher;
  }

  /** Queries a second, in the best round of three seconds. */
  static double rate(Round round) throws IOException {
    long best = Long.MAX_VALUE;
    for (long end = System.nanoTime() + 3_000_000_000L; System.nanoTime() < end; ) {
      long start = System.nanoTime();
      round.run();
      best = Math.min(best, System.nanoTime() - start);
    }
    return QUERIES * 1e9 / best;
  }

  /** Each reply, flattened. Those of a long run are dropped. */
  static List<List<String>> ask(int count, IntFunction<List<String>> commands) throws IOException {
    List<List<String>> replies = new ArrayList<>();
    for (int from = 0; from < count; from += QUERIES) {
      replies.clear();
      int to = Math.min(count, from + QUERIES);
      for (int i = from; i < to; i++) {
        List<String> words = commands.apply(i);
        StringBuilder text = new StringBuilder("*" + words.size() + "\r\n");
        words.forEach(
            word ->
                text.append('$').append(word.length()).append("\r\n").append(word).append("\r\n"));
        out.write(text.toString().getBytes(ISO_8859_1));
      }
      out.flush();
      for (int i = from; i < to; i++) {
        replies.add(read(new ArrayList<>()));
      }
    }
    return replies;
  }

  static List<String> read(List<String> leaves) throws IOException {
    String line = line();
    switch (line.charAt(0)) {
      case '*' -> {
        for (int i = Integer.parseInt(line.substring(1)); i > 0; i--) {
          read(leaves);
        }
      }
      case '$' -> leaves.add(line());
      case '-' -> throw new IOException(line);
      default -> leaves.add(line.startsWith("+") ? line.substring(1) : line);
    }
    return leaves;
  }

  static String line() throws IOException {
    StringBuilder line = new StringBuilder();
    for (int c = in.read(); c != '\r' && c >= 0; c = in.read()) {
      line.append((char) c);
    }
    in.read();
    return line.toString();
  }
}
