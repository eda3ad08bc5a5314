/**
 * Plugins in the framework: installed beside their old versions, started, paused, and retired. May use {@code jars},
 * {@code health}, {@code plugin} and what those do.
 */
@NullMarked
package dev.graft.runtime.staging;

import org.jspecify.annotations.NullMarked;
