package dev.graft.runtime.plan;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Plugin;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;

/**
 * What a proposal asks for, as the planner sees it.
 *
 * @param changedPids those whose settings may differ from the live ones
 * @param retried the ids of the plugins to try again if they have failed, and whose faults then count
 * @param started the ids of the plugins that an operator has asked to run
 * @param safe whether a plugin runs only once an operator has asked for it
 * @param quarantine says why a plugin must not run unasked, if it must not
 * @param traits gives those of a jar that is not installed
 */
public record Target(
        Content content,
        Set<String> changedPids,
        Set<String> retried,
        Set<String> started,
        boolean dryRun,
        boolean safe,
        Function<Plugin, Optional<Fault>> quarantine,
        Function<Plugin, SwapTraits> traits) {}
