/** Whether the server's own parts can go on, and which plugins keep ending its process. */
@Export
@NullMarked
package dev.graft.runtime.health;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
