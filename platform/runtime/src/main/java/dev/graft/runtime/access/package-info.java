/** Who may do what: tokens, their roles, and the server's own certificate. Tokens are outside revisions. */
@Export
@NullMarked
package dev.graft.runtime.access;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
