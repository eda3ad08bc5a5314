/** Code that runs inside the measured processes. */
@NullMarked
package dev.graft.benchmark.guest;

import org.jspecify.annotations.NullMarked;
