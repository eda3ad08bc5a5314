/** Makes the calls of smoke checks, and knows how each last went. May use {@code dispatch} and what that does. */
@NullMarked
package dev.graft.runtime.checks;

import org.jspecify.annotations.NullMarked;
