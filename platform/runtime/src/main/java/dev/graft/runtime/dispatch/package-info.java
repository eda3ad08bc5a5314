/** Calls: from a name and options to a running command, without a lock. */
@Export
@NullMarked
package dev.graft.runtime.dispatch;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
