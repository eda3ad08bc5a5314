/**
 * The fleet as a server sees it: its verbs, and the proposals that it makes to the pipeline. May use its subpackages,
 * {@code admin} and {@code runtime}.
 */
@NullMarked
package dev.graft.fleet;

import org.jspecify.annotations.NullMarked;
