/**
 * What operators look inside with: SLOWLOG, LATENCY, MONITOR and MEMORY. Internal. Only the storage
 * thread runs it.
 */
package dev.vesper.admin.monitoring;
