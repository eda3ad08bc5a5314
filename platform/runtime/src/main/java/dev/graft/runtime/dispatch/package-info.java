/** Calls: from a name and options to a running command, without a lock. May use {@code routing} and {@code plugin}. */
@NullMarked
package dev.graft.runtime.dispatch;

import org.jspecify.annotations.NullMarked;
