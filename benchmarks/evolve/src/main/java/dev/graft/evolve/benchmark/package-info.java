/** Compares evolve with Jenetics on the same problems, operators and budget. */
@NullMarked
package dev.graft.evolve.benchmark;

import org.jspecify.annotations.NullMarked;
