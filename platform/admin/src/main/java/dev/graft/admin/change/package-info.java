/** The verbs that change something. May use {@code view}, {@code fetch}, {@code text} and {@code runtime}. */
@NullMarked
package dev.graft.admin.change;

import org.jspecify.annotations.NullMarked;
