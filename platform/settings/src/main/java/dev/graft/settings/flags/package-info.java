/** A record as a command line: its flags, its usage errors and its help. May use {@code shape} and {@code tree}. */
@Export
@NullMarked
package dev.graft.settings.flags;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
