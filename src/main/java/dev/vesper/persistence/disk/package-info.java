/** Files that survive a crash, and the threads that write them. Internal. */
package dev.vesper.persistence.disk;
