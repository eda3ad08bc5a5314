/** Boots Felix and the platform bundles on a data folder, and stops them again. */
@NullMarked
package dev.graft.launcher;

import org.jspecify.annotations.NullMarked;
