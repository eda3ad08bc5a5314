/** Measures how long a fleet takes to converge. */
@NullMarked
package dev.graft.fleet.benchmark;

import org.jspecify.annotations.NullMarked;
