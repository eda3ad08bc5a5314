/**
 * Binds layers of settings to a record, with the strategies that it names. May use {@code format}, {@code layers},
 * {@code shape} and {@code tree}.
 */
@Export
@NullMarked
package dev.graft.settings.bind;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
