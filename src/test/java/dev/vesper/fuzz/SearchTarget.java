package dev.vesper.fuzz;

import static org.assertj.core.api.Assertions.assertThat;

import dev.vesper.bytes.Bytes;
import dev.vesper.testing.Client;
import dev.vesper.testing.Reply;
import dev.vesper.testing.TestEngine;
import java.util.List;
import java.util.stream.Stream;

/** Any input as a query in two dialects, and as an expression. Each is run, or refused. */
final class SearchTarget implements Target {
  private final Client client = new TestEngine().connect();

  SearchTarget() {
    client.given(
        "FT.CREATE i SCHEMA t TEXT g TAG INDEXMISSING n NUMERIC w GEO v VECTOR HNSW 6 TYPE FLOAT32 DIM 1 DISTANCE_METRIC L2",
        "HSET a t 'red kettles boil' g x,y n 3 w 1,2 v abcd",
        "HSET b t tent n 1e300");
  }

  @Override
  public List<byte[]> seeds() {
    return Target.lines(
        """
        (@t:(red|ket*) -"kettles boil") | ~%%tnt%% *oi* w't?n*'
        @g:{x | "y" | a\\ b | $p | *x*} ismissing(@g) @n:[(1 +inf] @n!=$p @w:[1 2 3 km]
        ((red boil)=>{$slop:1; $inorder:true; $weight:2})=>[KNN $p @v $q EF_RUNTIME 5 AS d]
        @v:[VECTOR_RANGE 0.5 $q]=>{$YIELD_DISTANCE_AS: d}
        !(@n ^ 2 % 3 <= -1.5e3) && exists(@g) || substr(format("%s-%s", @t, $p), -3, 2) == 'x'
        timefmt(month(@n), "%c %j") != parsetime("1", "%s") + geodistance("1,2", 3, 4) * strlen(upper(@t))
        """);
  }

  @Override
  public void run(byte[] input) {
    String text = Bytes.wrap(input).toString();
    check("FT.SEARCH", "i", text, "HIGHLIGHT", "DIALECT", "1");
    check("FT.SEARCH", "i", text, "SCORER", "TFIDF", "DIALECT", "2");
    check("FT.EXPLAIN", "i", text, "DIALECT", "2");
    check("FT.AGGREGATE", "i", "*", "APPLY", text, "AS", "x");
  }

  private void check(String... words) {
    Reply reply =
        client.ask(
            Stream.concat(Stream.of(words), Stream.of("PARAMS", "4", "p", "2", "q", "abce"))
                .toList());
    // The errors of search have no code, unlike that for a failure.
    assertThat(reply.isError() && reply.text().startsWith("ERR")).as(reply.text()).isFalse();
  }
}
