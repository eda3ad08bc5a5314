/**
 * What a record declares, read once from its class: the one source of keys, flags, checks, help and schemas. May use
 * {@code tree} and the API.
 */
@Export
@NullMarked
package dev.graft.settings.shape;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
