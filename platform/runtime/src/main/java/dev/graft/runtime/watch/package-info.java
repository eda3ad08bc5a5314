/** The watched folders as a source of proposals: which files changed, when they are ripe, and which one is at fault. */
@Export
@NullMarked
package dev.graft.runtime.watch;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
