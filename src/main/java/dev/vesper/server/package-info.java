/** Deploys the verticles of one server, and stops them. Internal. Every entry point uses it. */
package dev.vesper.server;
