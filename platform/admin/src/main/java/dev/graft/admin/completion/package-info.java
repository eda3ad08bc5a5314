/** The verb that tells a shell what may be typed next. May use {@code text} and {@code runtime}. */
@NullMarked
package dev.graft.admin.completion;

import org.jspecify.annotations.NullMarked;
