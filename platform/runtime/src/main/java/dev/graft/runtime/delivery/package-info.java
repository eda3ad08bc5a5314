/**
 * How settings travel: into Config Admin, and from there to each receiver, whose answer the change waits for. May use
 * {@code routing}, {@code staging} and what those do.
 */
@NullMarked
package dev.graft.runtime.delivery;

import org.jspecify.annotations.NullMarked;
