/** Watches the calls after a change, and undoes it if they fail clearly more often. May use {@code checks} and {@code tally}. */
@NullMarked
package dev.graft.runtime.probation;

import org.jspecify.annotations.NullMarked;
