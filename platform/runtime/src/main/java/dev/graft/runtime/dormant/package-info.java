/** Runs one command with no server up, and starts only the plugins that it needs. May use {@code staging} and what that does. */
@NullMarked
package dev.graft.runtime.dormant;

import org.jspecify.annotations.NullMarked;
