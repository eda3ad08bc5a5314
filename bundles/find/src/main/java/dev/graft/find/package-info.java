/** The command {@code find}, which knows no filter by name. */
@NullMarked
package dev.graft.find;

import org.jspecify.annotations.NullMarked;
