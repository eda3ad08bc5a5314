/** Who may call the server: tokens, their rights, and TLS. May use {@code store.disk} and {@code settings}. */
@Export
@NullMarked
package dev.graft.access;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
