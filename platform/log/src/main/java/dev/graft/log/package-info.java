/**
 * The one log of the process. It lies on the class path, since SLF4J and the JDK look for it there, and uses nothing
 * of Graft but its JSON.
 */
@NullMarked
package dev.graft.log;

import org.jspecify.annotations.NullMarked;
