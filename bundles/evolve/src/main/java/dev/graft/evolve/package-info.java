/** The command {@code evolve}: its options, and the step from one generation to the next. */
@NullMarked
package dev.graft.evolve;

import org.jspecify.annotations.NullMarked;
