package dev.graft.fleet.protocol;

import dev.graft.api.Default;
import dev.graft.api.Help;
import dev.graft.api.Range;
import java.time.Duration;

/** How a change is rolled out. It travels with the change, so that a new leader goes on as the first would have. */
public record RolloutSettings(
        @Default("25") @Range(min = 1, max = 100) @Help("The share of the members in each batch after the canary.")
        int batchPercent,

        @Default("2s")
        @Range(min = 0, max = 86400)
        @Help("How long the change is on probation on each batch, before the next gets it.")
        Duration soak,

        @Default("2m") @Range(min = 1, max = 86400) @Help("How long a member may take to check or apply a change.")
        Duration timeout,

        @Default("2") @Range(min = 1) @Help("How many members must hold a change for it to be accepted.")
        int copies) {}
