/** {@code graft new}, and the watch of a plugin's build. May use {@code arguments} and {@code output}. */
@NullMarked
package dev.graft.cli.project;

import org.jspecify.annotations.NullMarked;
