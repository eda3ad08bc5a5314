/** What a plugin needs to add a filter to {@code find}: a strategy for {@link dev.graft.find.api.Filter}. */
@Export
@Version("1.0.0")
@NullMarked
package dev.graft.find.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
