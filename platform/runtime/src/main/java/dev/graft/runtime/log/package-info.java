/** The one log of the server and its plugins, and the secrets that stay out of it and of all other output. */
@Export
@NullMarked
package dev.graft.runtime.log;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
