/** The commands about the server. Internal. Only the storage thread runs it. */
package dev.vesper.admin.server;
