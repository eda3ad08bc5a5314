/** Tables and lists as verbs print them. May use the API. */
@Export
@NullMarked
package dev.graft.admin.text;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
