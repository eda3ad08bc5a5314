/** The modes of operation that ship. */
@NullMarked
package dev.graft.cipher.modes;

import org.jspecify.annotations.NullMarked;
