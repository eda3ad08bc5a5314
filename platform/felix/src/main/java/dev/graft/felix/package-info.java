/** What Graft needs of the framework beyond OSGi. May use nothing else of Graft. */
@NullMarked
package dev.graft.felix;

import org.jspecify.annotations.NullMarked;
