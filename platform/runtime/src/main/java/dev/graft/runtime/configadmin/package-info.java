/** What Config Admin holds: the operators' settings, and above them what bundles write, which is stored before their call returns. May use {@code staging} and what that does. */
@NullMarked
package dev.graft.runtime.configadmin;

import org.jspecify.annotations.NullMarked;
