/** Sweeps and saved runs, made of ordinary calls. May use {@code runtime}. */
@Export
@NullMarked
package dev.graft.runs;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
