/** The server's settings, each declared once. Internal. Any thread may read them. */
package dev.vesper.config.settings;
