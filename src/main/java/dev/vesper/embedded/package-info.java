/**
 * What a server inside an application has beyond the others: a directory on demand, injected
 * faults, and a way back to an earlier state. {@code Controls} is for any thread; what it drives
 * runs on the storage thread. Internal.
 */
package dev.vesper.embedded;
