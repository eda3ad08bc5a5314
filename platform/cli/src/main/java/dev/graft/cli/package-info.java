/**
 * The command line. It passes a verb's arguments on to the server, which knows the records that declare them. May use
 * its subpackages, {@code launcher} and {@code settings}.
 */
@NullMarked
package dev.graft.cli;

import org.jspecify.annotations.NullMarked;
