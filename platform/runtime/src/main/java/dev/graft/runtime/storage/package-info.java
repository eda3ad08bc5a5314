/** The one way to the files in {@code data/}, and the order of writes that makes them outlast a crash. */
@Export
@NullMarked
package dev.graft.runtime.storage;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
