/** Starts a server in this process, to serve or for one call. May use {@code client} and what that does. */
@NullMarked
package dev.graft.cli.launch;

import org.jspecify.annotations.NullMarked;
