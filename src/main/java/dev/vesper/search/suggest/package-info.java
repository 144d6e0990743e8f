/** Dictionaries of suggestions, which are keys of their own type. */
package dev.vesper.search.suggest;
