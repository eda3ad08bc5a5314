/** Runs commands by the clock. May use {@code dispatch} and what that does. */
@NullMarked
package dev.graft.runtime.schedule;

import org.jspecify.annotations.NullMarked;
