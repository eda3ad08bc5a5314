/** The commands {@code encrypt} and {@code decrypt}, which know no cipher or mode by name. */
@NullMarked
package dev.graft.cipher;

import org.jspecify.annotations.NullMarked;
