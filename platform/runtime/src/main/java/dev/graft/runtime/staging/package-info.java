/** Plugins in the framework: installed beside their old versions, started, paused, and retired. */
@Export
@NullMarked
package dev.graft.runtime.staging;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
