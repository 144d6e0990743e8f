package dev.vesper.command;

import dev.vesper.config.Syntax;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;

/**
 * The order of Redis's INFO, where several parts of the server fill one section. Tools depend on
 * it: {@code redis-cli} takes the first line that contains a field's name.
 */
final class FieldOrder {
  private static final List<String> NAMES =
      Syntax.words(
          """
          connected_clients maxclients blocked_clients tracking_clients pubsub_clients
          watching_clients clients_in_timeout_table total_watched_keys total_blocking_keys
          total_blocking_keys_on_nokey

          used_memory used_memory_human used_memory_rss used_memory_rss_human used_memory_peak
          used_memory_peak_human used_memory_peak_perc used_memory_overhead used_memory_dataset
          allocator_allocated allocator_active total_system_memory total_system_memory_human
          used_memory_lua used_memory_lua_human used_memory_scripts_eval number_of_cached_scripts
          number_of_functions number_of_libraries maxmemory maxmemory_human maxmemory_policy
          allocator_frag_bytes mem_fragmentation_ratio mem_fragmentation_bytes
          mem_not_counted_for_evict mem_replication_backlog mem_clients_normal mem_allocator
          lazyfree_pending_objects lazyfreed_objects

          loading async_loading rdb_changes_since_last_save rdb_bgsave_in_progress
          rdb_last_save_time rdb_last_bgsave_status rdb_last_bgsave_time_sec
          rdb_current_bgsave_time_sec rdb_saves rdb_last_load_keys_expired
          rdb_last_load_keys_loaded aof_enabled

          total_connections_received total_commands_processed instantaneous_ops_per_sec
          total_net_input_bytes total_net_output_bytes instantaneous_input_kbps
          instantaneous_output_kbps rejected_connections sync_full sync_partial_ok sync_partial_err
          expired_subkeys expired_keys evicted_keys evicted_clients evicted_scripts keyspace_hits
          keyspace_misses pubsub_channels pubsub_patterns pubsubshard_channels migrate_cached_sockets
          tracking_total_keys tracking_total_items tracking_total_prefixes total_error_replies
          client_query_buffer_limit_disconnections client_output_buffer_limit_disconnections
          """);

  private FieldOrder() {}

  /** Fields that are not listed come last, as they were. */
  static Info.Fields sort(Info.Fields fields) {
    Map<String, Object> rest = new LinkedHashMap<>(fields.values());
    Info.Fields sorted = new Info.Fields();
    for (String name : NAMES) {
      Object value = rest.remove(name);
      if (value != null) {
        sorted.add(name, value);
      }
    }
    rest.forEach(sorted::add);
    return sorted;
  }
}
