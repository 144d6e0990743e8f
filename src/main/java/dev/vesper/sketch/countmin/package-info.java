/** Count-min sketches, and the CMS commands. Only the storage thread runs it. */
package dev.vesper.sketch.countmin;
