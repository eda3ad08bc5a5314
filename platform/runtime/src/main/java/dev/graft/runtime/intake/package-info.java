/** What a jar passes on its way into the framework: the trust store, and for a plain jar, bnd. */
@Export
@NullMarked
package dev.graft.runtime.intake;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
