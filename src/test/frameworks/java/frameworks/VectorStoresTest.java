package frameworks;

import static dev.langchain4j.store.embedding.filter.MetadataFilterBuilder.metadataKey;
import static org.assertj.core.api.Assertions.assertThat;

import dev.langchain4j.community.store.embedding.redis.RedisEmbeddingStore;
import dev.langchain4j.data.document.Metadata;
import dev.langchain4j.data.embedding.Embedding;
import dev.langchain4j.data.segment.TextSegment;
import dev.langchain4j.store.embedding.EmbeddingSearchRequest;
import dev.langchain4j.store.embedding.filter.Filter;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.springframework.ai.document.Document;
import org.springframework.ai.embedding.EmbeddingModel;
import org.springframework.ai.embedding.EmbeddingRequest;
import org.springframework.ai.embedding.EmbeddingResponse;
import org.springframework.ai.vectorstore.SearchRequest;
import org.springframework.ai.vectorstore.redis.RedisVectorStore;
import org.springframework.ai.vectorstore.redis.RedisVectorStore.MetadataField;
import redis.clients.jedis.JedisPooled;
import redis.clients.jedis.search.schemafields.NumericField;

class VectorStoresTest {
  private static final int PORT = Integer.getInteger("redis.port");

  /** Texts of a like length are near each other. */
  private static float[] vector(String text) {
    return new float[] {text.length(), 5, 1};
  }

  private static final class Lengths implements EmbeddingModel {
    @Override
    public EmbeddingResponse call(EmbeddingRequest request) {
      return new EmbeddingResponse(
          request.getInstructions().stream()
              .map(text -> new org.springframework.ai.embedding.Embedding(vector(text), 0))
              .toList());
    }

    @Override
    public float[] embed(Document document) {
      return vector(document.getText());
    }
  }

  @Test
  void springAiAddsFindsFiltersAndDeletes() {
    RedisVectorStore store =
        RedisVectorStore.builder(new JedisPooled("127.0.0.1", PORT), new Lengths())
            .metadataFields(MetadataField.tag("kind"), MetadataField.numeric("year"))
            .initializeSchema(true)
            .build();
    store.afterPropertiesSet();
    store.add(
        List.of(
            new Document("a", "cat", Map.of("kind", "pet", "year", 2020)),
            new Document("b", "hamster", Map.of("kind", "pet", "year", 2023)),
            new Document("c", "hippopotamus", Map.of("kind", "wild", "year", 2024))));
    SearchRequest.Builder request = SearchRequest.builder().query("caterpillar").topK(2);
    assertThat(store.similaritySearch(request.build()))
        .map(Document::getId)
        .containsExactly("c", "b");
    request.filterExpression("kind == 'pet' && year < 2022");
    assertThat(store.similaritySearch(request.build()))
        .map(Document::getText)
        .containsExactly("cat");
    store.delete("kind == 'pet'");
    assertThat(store.similaritySearch("cat")).map(Document::getId).containsExactly("c");
  }

  @Test
  void langChainAddsFindsFiltersAndDeletes() {
    RedisEmbeddingStore store =
        RedisEmbeddingStore.builder()
            .unifiedJedis(new JedisPooled("127.0.0.1", PORT))
            .prefix("segment:")
            .dimension(3)
            .metadataConfig(Map.of("size", NumericField.of("$.size").as("size")))
            .build();
    for (String text : List.of("cat", "hamster", "hippopotamus")) {
      store.add(
          Embedding.from(vector(text)),
          TextSegment.from(text, new Metadata().put("size", text.length())));
    }
    assertThat(nearest(store, null)).containsExactly("hippopotamus", "hamster");
    assertThat(nearest(store, metadataKey("size").isLessThan(8))).containsExactly("hamster", "cat");
    store.removeAll(metadataKey("size").isGreaterThan(5));
    assertThat(nearest(store, null)).containsExactly("cat");
  }

  private static List<String> nearest(RedisEmbeddingStore store, Filter filter) {
    return store
        .search(
            EmbeddingSearchRequest.builder()
                .queryEmbedding(Embedding.from(vector("caterpillar")))
                .filter(filter)
                .maxResults(2)
                .build())
        .matches()
        .stream()
        .map(match -> match.embedded().text())
        .toList();
  }
}
