package dev.vesper.search;

import dev.vesper.bytes.Bytes;
import dev.vesper.resp.wire.RespWriter;
import dev.vesper.search.aggregate.Cursors;
import dev.vesper.search.expr.Values;
import dev.vesper.search.index.Index;
import dev.vesper.search.schema.Definition;
import dev.vesper.search.schema.Field;
import dev.vesper.search.schema.Source;
import dev.vesper.search.schema.VectorSpec;
import dev.vesper.search.text.Language;
import java.util.EnumMap;
import java.util.Iterator;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.stream.LongStream;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** The reply of FT.INFO. Its figures are sums over the shards. */
final class IndexInfo {
  private static final double MB = 1 << 20;

  private enum Figure {
    DOCS,
    IDS,
    TERMS,
    RECORDS,
    MEMORY,
    FAILURES,
    SCANS,
    SCANNED,
    KEYS
  }

  private final Index index;
  private final Definition definition;
  private final Cursors cursors;
  private final Map<Figure, Double> figures = new EnumMap<>(Figure.class);
  private Index.@Nullable Failure failure;

  IndexInfo(Index index, Cursors cursors) {
    this.index = index;
    this.definition = index.definition();
    this.cursors = cursors;
  }

  void measure(long docs, long keys) {
    failure = index.lastFailure();
    boolean scanning = index.isScanning();
    add(
        LongStream.of(
                docs,
                index.docs().end(),
                index.words().size(),
                index.records(),
                index.memory(),
                index.failures(),
                scanning ? 1 : 0,
                scanning ? Math.min(keys, index.scanned()) : keys,
                keys)
            .asDoubleStream()
            .boxed()
            .toList());
  }

  void add(List<?> more) {
    Iterator<?> each = more.iterator();
    for (Figure figure : Figure.values()) {
      figures.merge(figure, each.hasNext() ? Values.number(each.next()) : 0, Double::sum);
    }
  }

  List<Double> figures() {
    return List.copyOf(figures.values());
  }

  /** The key and the error of the last document that could not be indexed. */
  Optional<List<String>> failure() {
    return Optional.ofNullable(failure).map(last -> List.of(last.key(), last.error()));
  }

  void addFailure(List<?> keyAndError) {
    failure = new Index.Failure(Values.text(keyAndError.get(0)), Values.text(keyAndError.get(1)));
  }

  private long get(Figure figure) {
    return figures.getOrDefault(figure, 0.0).longValue();
  }

  void write(RespWriter out) {
    Map<String, Object> all = new LinkedHashMap<>();
    all.put("index_name", definition.name());
    all.put(
        "index_options",
        Stream.of(Definition.Option.values())
            .filter(each -> each != Definition.Option.SKIPINITIALSCAN && definition.has(each))
            .map(Enum::name)
            .toList());
    all.put("index_definition", rule());
    all.put(
        "attributes",
        definition.fields().stream().map(field -> attribute(field, out.isResp3())).toList());
    all.put("num_docs", get(Figure.DOCS));
    all.put("max_doc_id", get(Figure.IDS));
    all.put("num_terms", get(Figure.TERMS));
    all.put("num_records", get(Figure.RECORDS));
    all.put("total_index_memory_sz_mb", get(Figure.MEMORY) / MB);
    all.put("hash_indexing_failures", get(Figure.FAILURES));
    all.put("indexing", Math.min(1, get(Figure.SCANS)));
    all.put(
        "percent_indexed",
        get(Figure.SCANS) == 0 ? 1 : get(Figure.SCANNED) / (get(Figure.KEYS) + 1.0));
    all.put("number_of_uses", index.uses());
    all.put(
        "cursor_stats",
        map(
            "global_idle",
            cursors.count(null),
            "global_total",
            cursors.count(null),
            "index_capacity",
            (long) Cursors.MOST_PER_INDEX,
            "index_total",
            cursors.count(index)));
    if (definition.hasOwnStopWords()) {
      all.put("stopwords_list", definition.stopWords().stream().map(Bytes::of).toList());
    }
    all.put(
        "Index Errors",
        map(
            "indexing failures",
            get(Figure.FAILURES),
            "last indexing error",
            failure == null ? "N/A" : failure.error(),
            "last indexing error key",
            Bytes.of(failure == null ? "N/A" : failure.key()),
            "background indexing status",
            "OK"));
    write(all, out);
  }

  private Map<String, Object> rule() {
    Map<String, Object> rule =
        map("key_type", definition.isJson() ? "JSON" : "HASH", "prefixes", definition.prefixes());
    if (definition.filter() != null) {
      rule.put("filter", definition.filter());
    }
    if (definition.language() != Language.ENGLISH) {
      rule.put("default_language", definition.language().label());
    }
    rule.put("default_score", definition.score());
    for (Definition.Special special : Definition.Special.values()) {
      Source source = definition.special(special);
      if (source != null) {
        rule.put(special.name().toLowerCase(Locale.ROOT), source.text());
      }
    }
    rule.put("indexes_all", "false");
    return rule;
  }

  private static Object attribute(Field field, boolean resp3) {
    Map<String, Object> all =
        map(
            "identifier",
            field.source().text(),
            "attribute",
            field.name(),
            "type",
            field.type().name());
    if (field.type() == Field.Type.TEXT) {
      all.put("WEIGHT", field.weight());
    } else if (field.type() == Field.Type.TAG) {
      all.put("SEPARATOR", field.separator() == 0 ? "" : String.valueOf(field.separator()));
    } else if (field.type() == Field.Type.VECTOR) {
      VectorSpec spec = field.vectorSpec();
      all.putAll(
          map(
              "algorithm",
              spec.algorithm().name(),
              "data_type",
              spec.type().name(),
              "dim",
              (long) spec.dimensions(),
              "distance_metric",
              spec.metric().name()));
      if (spec.algorithm() == VectorSpec.Algorithm.HNSW) {
        all.putAll(map("M", (long) spec.links(), "ef_construction", (long) spec.efConstruction()));
      }
    }
    List<String> flags = field.options().stream().map(Enum::name).toList();
    if (resp3) {
      all.put("flags", flags);
      return all;
    }
    return Stream.concat(
            all.entrySet().stream().flatMap(each -> Stream.of(each.getKey(), each.getValue())),
            flags.stream())
        .toList();
  }

  private static Map<String, Object> map(Object... pairs) {
    Map<String, Object> map = new LinkedHashMap<>();
    for (int i = 0; i < pairs.length; i += 2) {
      map.put((String) pairs[i], pairs[i + 1]);
    }
    return map;
  }

  private static void write(Object value, RespWriter out) {
    if (value instanceof Map<?, ?> map) {
      out.map(map.size());
      map.forEach(
          (name, each) -> {
            write(name, out);
            write(each, out);
          });
    } else if (value instanceof List<?> list) {
      out.array(list.size());
      list.forEach(each -> write(each, out));
    } else if (value instanceof Long number) {
      out.integer(number);
    } else if (value instanceof Double number) {
      out.decimal(number);
    } else if (value instanceof Bytes bytes) {
      out.bulk(bytes);
    } else {
      text((String) value, out);
    }
  }

  /** A simple string, as in Redis, unless it would break the line. */
  static void text(String text, RespWriter out) {
    if (text.indexOf('\r') < 0 && text.indexOf('\n') < 0) {
      out.status(text);
    } else {
      out.bulk(text);
    }
  }
}
