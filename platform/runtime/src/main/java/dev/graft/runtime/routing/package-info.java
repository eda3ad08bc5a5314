/**
 * The routing table, and the check that makes the next one by binding every record that a change touches. May use
 * {@code plugin}.
 */
@NullMarked
package dev.graft.runtime.routing;

import org.jspecify.annotations.NullMarked;
