/** JSON as maps, lists and scalars. It keeps no cache by class, which would pin a plugin's old version. */
@Export
@NullMarked
package dev.graft.settings.json;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
