/** A JUnit Jupiter extension that gives tests a server. Public API, for the tests' own threads. */
package dev.vesper.junit;
