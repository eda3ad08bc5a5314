/** One installed version of a plugin, what it offers, and how its code is run. May use {@code plan}. */
@NullMarked
package dev.graft.runtime.plugin;

import org.jspecify.annotations.NullMarked;
