/** Figures, their targets, and the tables that show them. */
@NullMarked
package dev.graft.benchmark.report;

import org.jspecify.annotations.NullMarked;
