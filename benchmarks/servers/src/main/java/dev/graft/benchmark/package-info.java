/** The measures, and the command that takes them. */
@NullMarked
package dev.graft.benchmark;

import org.jspecify.annotations.NullMarked;
