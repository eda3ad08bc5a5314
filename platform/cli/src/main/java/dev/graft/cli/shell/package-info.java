/** {@code graft shell}, and completion. May use {@code launch} and what that does. */
@NullMarked
package dev.graft.cli.shell;

import org.jspecify.annotations.NullMarked;
