/** The revisions, rejections and stored configurations in the data folder, and their verification. May use the rest of {@code store}. */
@Export
@NullMarked
package dev.graft.store.journal;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
