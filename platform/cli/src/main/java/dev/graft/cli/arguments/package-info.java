/** The command line as it was typed, and the exit statuses. May use {@code launcher} and {@code settings}. */
@NullMarked
package dev.graft.cli.arguments;

import org.jspecify.annotations.NullMarked;
