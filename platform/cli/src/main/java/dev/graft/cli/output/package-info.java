/** Shows an answer to the user, or saves it. May use {@code arguments}. */
@NullMarked
package dev.graft.cli.output;

import org.jspecify.annotations.NullMarked;
