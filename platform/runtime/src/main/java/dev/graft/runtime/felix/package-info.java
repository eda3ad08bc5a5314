/** All that reaches past OSGi into Felix itself, and must be looked at when Felix is upgraded. */
@Export
@NullMarked
package dev.graft.runtime.felix;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
