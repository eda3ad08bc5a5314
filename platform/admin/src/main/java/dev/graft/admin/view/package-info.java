/** The verbs that only show something. May use {@code text} and {@code runtime}. */
@NullMarked
package dev.graft.admin.view;

import org.jspecify.annotations.NullMarked;
