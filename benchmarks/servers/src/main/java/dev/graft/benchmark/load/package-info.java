/** Calls over HTTP. */
@NullMarked
package dev.graft.benchmark.load;

import org.jspecify.annotations.NullMarked;
