/** Commands on sparse arrays, and their stored form. They run on the storage thread. */
package dev.vesper.command.array;
