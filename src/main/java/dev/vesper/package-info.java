/** The ways to run a Vesper server inside an application. Public API. */
package dev.vesper;
