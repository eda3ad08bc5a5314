/**
 * JSON as maps, lists and scalars. It keeps no cache by class, which would pin a plugin's old version. May use {@code
 * tree}.
 */
@Export
@NullMarked
package dev.graft.settings.json;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
