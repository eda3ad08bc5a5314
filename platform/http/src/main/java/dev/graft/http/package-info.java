/** Commands, verbs, metrics and the console over HTTP, behind tokens. May use {@code runs} and {@code runtime}. */
@NullMarked
package dev.graft.http;

import org.jspecify.annotations.NullMarked;
