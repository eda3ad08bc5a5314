/** Commands and verbs over HTTP, on loopback and behind a token. */
@NullMarked
package dev.graft.http;

import org.jspecify.annotations.NullMarked;
