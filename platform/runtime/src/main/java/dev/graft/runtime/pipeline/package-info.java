/**
 * The one way that anything changes: read, stage, check, deliver, switch, retire. May use all its siblings but {@code
 * watch} and {@code server}.
 */
@NullMarked
package dev.graft.runtime.pipeline;

import org.jspecify.annotations.NullMarked;
