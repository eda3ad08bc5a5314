/** Files that survive a crash, and content by its hash. May use {@code settings}. */
@Export
@NullMarked
package dev.graft.store.disk;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
