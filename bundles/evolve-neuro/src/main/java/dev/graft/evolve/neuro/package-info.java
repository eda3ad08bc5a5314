/** The problem {@code neural-network}, its mutations, and the command that uses a saved network. */
@NullMarked
package dev.graft.evolve.neuro;

import org.jspecify.annotations.NullMarked;
