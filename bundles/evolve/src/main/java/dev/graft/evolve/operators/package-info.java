/** The selections, crossovers and mutations that ship with evolve. */
@NullMarked
package dev.graft.evolve.operators;

import org.jspecify.annotations.NullMarked;
