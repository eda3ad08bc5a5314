/** Turns bytes into text. Uses nothing else of Graft, so that a plugin's build can embed it. */
@NullMarked
package dev.graft.settings.encoding;

import org.jspecify.annotations.NullMarked;
