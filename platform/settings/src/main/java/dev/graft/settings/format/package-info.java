/** Reads the bytes of a settings file into a tree. */
@Export
@NullMarked
package dev.graft.settings.format;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
