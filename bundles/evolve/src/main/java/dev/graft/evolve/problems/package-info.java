/** The problems that ship with evolve. */
@NullMarked
package dev.graft.evolve.problems;

import org.jspecify.annotations.NullMarked;
