/** JSON documents as a data type, and the JSON commands. They run on the storage thread. */
package dev.vesper.json;
