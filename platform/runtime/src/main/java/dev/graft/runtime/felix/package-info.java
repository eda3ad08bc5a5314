/**
 * All that reaches past OSGi into Felix itself, and must be looked at when Felix is upgraded. May use none of its
 * siblings.
 */
@NullMarked
package dev.graft.runtime.felix;

import org.jspecify.annotations.NullMarked;
