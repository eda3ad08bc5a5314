/** The command line. It passes a verb's arguments on to the server, which knows the records that declare them. */
@NullMarked
package dev.graft.cli;

import org.jspecify.annotations.NullMarked;
