package dev.vesper.command.spec;

import java.util.List;

/** What COMMAND INFO tells a cluster-aware client, which routes and merges for itself. */
public enum Tip {
  NONDETERMINISTIC("nondeterministic_output"),
  UNORDERED("nondeterministic_output_order"),
  TO_ALL_NODES("request_policy:all_nodes"),
  TO_ALL_SHARDS("request_policy:all_shards"),
  TO_OWNERS("request_policy:multi_shard"),
  TO_SPECIAL("request_policy:special"),
  ALL_SUCCEEDED("response_policy:all_succeeded"),
  ONE_SUCCEEDED("response_policy:one_succeeded"),
  AGG_SUM("response_policy:agg_sum"),
  AGG_MIN("response_policy:agg_min"),
  AGG_AND("response_policy:agg_logical_and"),
  AGG_SPECIAL("response_policy:special");

  private final String text;

  Tip(String text) {
    this.text = text;
  }

  public String text() {
    return text;
  }

  /** The tips that have a client do what a node does for a plain one. */
  public static List<Tip> of(RequestPolicy request, ResponsePolicy response) {
    return switch (request) {
      case OWNERS -> TO_OWNERS.with(response);
      case ALL_SHARDS -> TO_ALL_SHARDS.with(response);
      case SHARED -> TO_ALL_NODES.with(response);
      case SCAN -> List.of(NONDETERMINISTIC, TO_SPECIAL, AGG_SPECIAL);
      case HOME, DIRECT, OWNER, ALL_NODES -> List.of();
    };
  }

  private List<Tip> with(ResponsePolicy response) {
    return switch (response) {
      case FIRST -> List.of(this, ALL_SUCCEEDED);
      case BY_KEY -> List.of(this);
      case SUM -> List.of(this, AGG_SUM);
      case LEAST -> List.of(this, AGG_MIN);
      case UNION -> List.of(this, UNORDERED);
      case ANY -> List.of(this, AGG_SPECIAL, NONDETERMINISTIC);
      case GATHER -> List.of(this, AGG_SPECIAL);
      case BEST -> List.of(this, ONE_SUCCEEDED);
    };
  }
}
