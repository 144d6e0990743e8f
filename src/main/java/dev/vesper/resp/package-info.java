/**
 * A codec for RESP2 and RESP3, the Redis protocol: {@link dev.vesper.resp.RespValue} for its
 * values, {@link dev.vesper.resp.RespEncoder} to write them and {@link dev.vesper.resp.RespDecoder}
 * to read them. It needs no server and runs on the caller's thread. Public API.
 */
package dev.vesper.resp;
