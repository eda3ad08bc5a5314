/** The servers, each in a home and a process of its own. */
@NullMarked
package dev.graft.benchmark.server;

import org.jspecify.annotations.NullMarked;
