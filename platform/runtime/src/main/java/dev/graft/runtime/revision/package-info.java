/** Revisions as values, why one may be rejected, and how they are kept on disk. */
@Export
@NullMarked
package dev.graft.runtime.revision;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
