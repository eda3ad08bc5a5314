/**
 * What a change will do, as pure functions: the planner, its steps, and the states of a version. May use {@code
 * store.revision}, and no framework.
 */
@NullMarked
package dev.graft.runtime.plan;

import org.jspecify.annotations.NullMarked;
