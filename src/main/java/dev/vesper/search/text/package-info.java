/**
 * Words: how text is split, folded and stemmed. Every string here has a character for each byte.
 */
package dev.vesper.search.text;
