/**
 * Gives a Spring test's application context a server. {@link dev.vesper.spring.WithVesper} is
 * public API, and Spring finds the rest through {@code META-INF/spring.factories}. It runs on the
 * tests' own threads, and nothing else in Vesper loads it.
 */
package dev.vesper.spring;
