/** Whether the server's own parts can go on, and which plugins keep ending its process. May use {@code plugin}. */
@NullMarked
package dev.graft.runtime.health;

import org.jspecify.annotations.NullMarked;
