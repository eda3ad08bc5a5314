package dev.graft.fleet.protocol;

import org.jspecify.annotations.Nullable;

/** The next state, and what goes into the history in the same write. */
public record Transition(FleetState state, @Nullable RolloutResult result) {}
