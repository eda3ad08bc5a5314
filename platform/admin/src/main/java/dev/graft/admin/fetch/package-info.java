/** Turns what a verb names, be it a file, a URL or Maven coordinates, into local files. May use {@code runtime}. */
@Export
@NullMarked
package dev.graft.admin.fetch;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
