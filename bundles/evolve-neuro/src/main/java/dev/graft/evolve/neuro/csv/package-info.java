/** Reads tables as spreadsheets save them. */
@NullMarked
package dev.graft.evolve.neuro.csv;

import org.jspecify.annotations.NullMarked;
