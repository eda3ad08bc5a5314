/** Counts calls and their failures, and tells when those are clearly more than before. May use none of its siblings. */
@NullMarked
package dev.graft.runtime.tally;

import org.jspecify.annotations.NullMarked;
