/**
 * Sockets: accepts clients, decodes their commands for storage, and writes its replies. Internal.
 * Each front verticle runs on one event loop, and knows nothing of what a command means.
 */
package dev.vesper.front;
