/** The operator's verbs. Each is an ordinary command, which prints text for people and sets a result for scripts. */
@NullMarked
package dev.graft.admin;

import org.jspecify.annotations.NullMarked;
