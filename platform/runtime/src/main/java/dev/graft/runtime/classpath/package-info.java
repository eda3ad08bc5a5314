/** What a library expects of a class path and OSGi does not give it: lookups by name, JDBC drivers, and a logging back
 * end. May use {@code plugin} and what that does. */
@NullMarked
package dev.graft.runtime.classpath;

import org.jspecify.annotations.NullMarked;
