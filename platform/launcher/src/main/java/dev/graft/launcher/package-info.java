/** Boots Felix and the platform bundles on a data folder, and stops them again. May use {@code log}. */
@NullMarked
package dev.graft.launcher;

import org.jspecify.annotations.NullMarked;
