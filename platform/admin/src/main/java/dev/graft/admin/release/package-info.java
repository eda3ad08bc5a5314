/**
 * A revision as one zip: the verb that writes it, and the edit that takes it in. May use {@code fetch}, {@code feature}
 * and {@code runtime}.
 */
@NullMarked
package dev.graft.admin.release;

import org.jspecify.annotations.NullMarked;
