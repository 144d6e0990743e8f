package dev.vesper.lua;

/**
 * Where an operand came from, for error messages. The kind is global, local, upvalue, field or
 * method, or empty if only a bad argument is to be told by the name.
 */
public record Origin(String kind, String name) {}
