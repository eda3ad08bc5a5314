/** Makes a jar ready to install: checks its signature, and wraps a plain one. May use {@code felix}. */
@NullMarked
package dev.graft.runtime.jars;

import org.jspecify.annotations.NullMarked;
