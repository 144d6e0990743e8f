/** The commands about connections. Internal. Only the storage thread runs it. */
package dev.vesper.admin.connection;
