/** The plugins' OSGi services among one another: who sees them, who uses them, and who cannot do without. May use {@code staging}, {@code requests} and what those do. */
@NullMarked
package dev.graft.runtime.services;

import org.jspecify.annotations.NullMarked;
