/** Commands, verbs, metrics and the console over HTTP, behind tokens. */
@NullMarked
package dev.graft.http;

import org.jspecify.annotations.NullMarked;
