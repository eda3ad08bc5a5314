/**
 * The watched folders as a source of proposals: which files changed, when they are due, and which one is at fault. May
 * use {@code pipeline}, {@code health} and {@code plugin}.
 */
@NullMarked
package dev.graft.runtime.watch;

import org.jspecify.annotations.NullMarked;
