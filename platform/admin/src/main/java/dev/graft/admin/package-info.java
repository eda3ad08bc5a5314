/**
 * Registers the operator's verbs. Each is an ordinary command, which prints text for people and sets a result for
 * scripts. May use its subpackages and {@code runtime}.
 */
@NullMarked
package dev.graft.admin;

import org.jspecify.annotations.NullMarked;
