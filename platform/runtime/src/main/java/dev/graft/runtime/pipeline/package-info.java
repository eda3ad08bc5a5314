/** The one way that anything changes: read, stage, check, deliver, switch, retire. */
@Export
@NullMarked
package dev.graft.runtime.pipeline;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
