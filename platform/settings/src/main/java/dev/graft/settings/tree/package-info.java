/**
 * The tree that every format is read into, and the words for what is wrong with one. May use nothing else of Graft.
 */
@Export
@NullMarked
package dev.graft.settings.tree;

import org.jspecify.annotations.NullMarked;
import org.osgi.annotation.bundle.Export;
