/** The fleet as a server sees it: its verbs, and the proposals that it makes to the pipeline. */
@NullMarked
package dev.graft.fleet;

import org.jspecify.annotations.NullMarked;
