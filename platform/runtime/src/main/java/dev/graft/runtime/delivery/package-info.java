/** How settings travel from Config Admin to each receiver, whose answer a change waits for. May use {@code configadmin}, {@code routing} and what those do. */
@NullMarked
package dev.graft.runtime.delivery;

import org.jspecify.annotations.NullMarked;
