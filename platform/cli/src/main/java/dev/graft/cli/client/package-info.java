/** Sends a request to a running server. May use {@code arguments} and {@code output}. */
@NullMarked
package dev.graft.cli.client;

import org.jspecify.annotations.NullMarked;
