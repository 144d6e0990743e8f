/**
 * Users, their rules, and the log of refusals. Internal. Only the storage thread runs it. Names and
 * rules are strings of one character for each byte.
 */
package dev.vesper.acl;
