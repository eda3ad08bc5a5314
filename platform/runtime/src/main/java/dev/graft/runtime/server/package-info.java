/** Puts the runtime together, and offers it as the {@link dev.graft.runtime.Server}. May use all its siblings. */
@NullMarked
package dev.graft.runtime.server;

import org.jspecify.annotations.NullMarked;
