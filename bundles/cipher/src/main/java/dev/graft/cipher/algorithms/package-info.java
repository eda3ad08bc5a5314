/** The block ciphers that ship. */
@NullMarked
package dev.graft.cipher.algorithms;

import org.jspecify.annotations.NullMarked;
