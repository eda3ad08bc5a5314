/**
 * From settings files and assignments to the layers of each PID, expanded, and to the flat form of Config Admin. May
 * use {@code format}, {@code shape} and {@code tree}.
 */
@Export
@NullMarked
package dev.graft.settings.layers;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
