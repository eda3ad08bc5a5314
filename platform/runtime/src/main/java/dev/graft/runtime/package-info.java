/**
 * The running server as other modules see it, starting from {@link dev.graft.runtime.Server}. It is the only package
 * that the runtime exports. May use {@code store}, {@code access}, {@code log} and {@code settings}, and none of its
 * subpackages.
 */
@Export
@NullMarked
package dev.graft.runtime;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
