/** The fleet's records, and its decisions as pure functions of them. */
@NullMarked
package dev.graft.fleet.protocol;

import org.jspecify.annotations.NullMarked;
