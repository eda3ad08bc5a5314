package dev.graft.runtime.plan;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.util.Map;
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
 * @param placements by id
 * @param wiredAs the revision that says how to wire the jars that it has
 * @param outside what other bundles have done to plugins
 */
public record Target(
        Content content,
        Set<String> changedPids,
        Set<String> retried,
        Set<String> started,
        boolean dryRun,
        boolean safe,
        Function<Plugin, Optional<Fault>> quarantine,
        Function<Plugin, SwapTraits> traits,
        Map<String, Placement> placements,
        Revision wiredAs,
        Outside outside) {
    /**
     * Plugins, by their ids, that are not as the last change left them.
     *
     * @param settled those whose bundles are as the content says already, so that their users stay as they are
     * @param adopted those whose bundles are there already, with the jars that the content says
     * @param spoilt those that must be installed anew, though the content has them as before
     */
    public record Outside(Set<String> settled, Set<String> adopted, Set<String> spoilt) {
        public static final Outside NOTHING = new Outside(Set.of(), Set.of(), Set.of());
    }
}
