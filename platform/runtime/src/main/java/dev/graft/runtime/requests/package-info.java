/** Requests to the servlets of an OSGi whiteboard, as calls. May use {@code dispatch} and what that does. */
@NullMarked
package dev.graft.runtime.requests;

import org.jspecify.annotations.NullMarked;
