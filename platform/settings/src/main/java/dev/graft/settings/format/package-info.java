/** Reads the bytes of a settings file into a tree. May use {@code tree}. */
@Export
@NullMarked
package dev.graft.settings.format;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
