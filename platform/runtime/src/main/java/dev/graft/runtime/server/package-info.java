/** The runtime put together, as the verbs, the HTTP server and the launcher see it. */
@Export
@NullMarked
package dev.graft.runtime.server;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
