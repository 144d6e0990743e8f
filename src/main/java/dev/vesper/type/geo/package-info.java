/**
 * Places on the earth, and the geohashes under which a sorted set keeps them. Internal. Only the
 * storage thread runs it.
 */
package dev.vesper.type.geo;
