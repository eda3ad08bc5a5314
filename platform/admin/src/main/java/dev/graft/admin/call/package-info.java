/** Calls that outlive their client, and the verbs for them. May use {@code text}. */
@NullMarked
package dev.graft.admin.call;

import org.jspecify.annotations.NullMarked;
