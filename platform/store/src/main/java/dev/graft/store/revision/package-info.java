/**
 * What a revision holds, the draft of the next one, and why one is rejected. May use {@code store.disk} and {@code
 * settings}.
 */
@Export
@NullMarked
package dev.graft.store.revision;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
