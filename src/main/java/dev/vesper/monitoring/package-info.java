/**
 * Health checks and Prometheus metrics over HTTP. Internal. It runs on an event loop of its
 * verticle, and its libraries are loaded only if {@code http-port} is set.
 */
package dev.vesper.monitoring;
