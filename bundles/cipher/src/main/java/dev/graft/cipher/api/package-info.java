/**
 * The two kinds of strategy behind {@code encrypt} and {@code decrypt}. Each {@link dev.graft.cipher.api.Algorithm}
 * combines with each {@link dev.graft.cipher.api.Mode}.
 */
@Export
@Version("1.0.0")
@NullMarked
package dev.graft.cipher.api;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
import org.osgi.annotation.versioning.Version;
