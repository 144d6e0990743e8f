/** The expressions of APPLY and FILTER, and the values that they work on. */
package dev.vesper.search.expr;
