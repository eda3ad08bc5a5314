/** A filter that one plugin adds to another while both run. */
@NullMarked
package dev.graft.find.sound;

import org.jspecify.annotations.NullMarked;
