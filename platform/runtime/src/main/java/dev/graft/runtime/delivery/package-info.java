/** How settings travel: into Config Admin, and from there to each receiver, whose answer the change waits for. */
@Export
@NullMarked
package dev.graft.runtime.delivery;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
