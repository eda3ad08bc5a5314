package dev.graft.runtime.plan;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.osgi.framework.Version;

/** What runs before a change, and the circumstances of that change. */
final class Scenario {
    final Map<String, Plugin> plugins = new TreeMap<>();
    final Set<String> stopped = new TreeSet<>();
    final Map<String, Deployment.Version> versions = new LinkedHashMap<>();
    final Map<String, Fault> failed = new TreeMap<>();
    final Map<Plugin, SwapTraits> traits = new HashMap<>();
    final Set<Plugin> keepers = new HashSet<>();
    private final Set<Plugin> quarantined = new HashSet<>();
    private Set<String> changedPids = Set.of();
    Map<String, Placement> placements = Map.of();
    Target.Outside outside = Target.Outside.NOTHING;
    private boolean dryRun;
    private boolean safe;

    static Plugin plugin(String name, int version) {
        return new Plugin(name, new Version(version, 0, 0), name + version, false);
    }

    static Plugin library(String name, int version) {
        return new Plugin(name, new Version(version, 0, 0), name + version, true);
    }

    /** Adds a running plugin, wired to the given ids. One that it can do without ends in a question mark. */
    Scenario running(Plugin plugin, String... wires) {
        return installed(plugin, VersionState.LIVE, true, wires);
    }

    Scenario stopped(Plugin plugin, String... wires) {
        stopped.add(plugin.id());
        return installed(plugin, VersionState.LIVE, false, wires);
    }

    Scenario halted(Plugin plugin, String... wires) {
        return installed(plugin, VersionState.HALTED, false, wires);
    }

    /** Adds a plugin whose code has failed on the settings of its own name. */
    Scenario failed(Plugin plugin, String... wires) {
        failed.put(plugin.id(), Fault.of(plugin, Set.of(plugin.name()), "it threw"));
        return halted(plugin, wires);
    }

    /** Adds a plugin that is resolved, but clashes with another. */
    Scenario misfit(Plugin plugin) {
        return unresolved(plugin).halted(plugin);
    }

    Scenario unresolved(Plugin plugin) {
        plugins.put(plugin.id(), plugin);
        failed.put(plugin.id(), Fault.misfit(plugin, Set.of(), "it does not fit"));
        return this;
    }

    private Scenario installed(Plugin plugin, VersionState state, boolean running, String... wires) {
        Map<String, Boolean> mandatory = new TreeMap<>();
        for (String wire : wires) {
            mandatory.put(wire.replace("?", ""), !wire.endsWith("?"));
        }
        plugins.put(plugin.id(), plugin);
        versions.put(
                plugin.id(),
                new Deployment.Version(plugin, state, running, keepers.contains(plugin), traitsOf(plugin), mandatory));
        return this;
    }

    /** Marks a jar as one that cannot run beside another version. It comes before the jar is added. */
    Scenario exclusive(Plugin plugin) {
        traits.put(plugin, new SwapTraits("", true));
        return this;
    }

    Scenario fragment(Plugin plugin, String host) {
        traits.put(plugin, new SwapTraits(host, false));
        return this;
    }

    Scenario quarantined(Plugin plugin) {
        quarantined.add(plugin);
        return this;
    }

    Scenario changing(String... pids) {
        changedPids = Set.of(pids);
        return this;
    }

    Scenario dryRun() {
        dryRun = true;
        return this;
    }

    Scenario safe() {
        safe = true;
        return this;
    }

    SwapTraits traitsOf(Plugin plugin) {
        return traits.getOrDefault(plugin, SwapTraits.NONE);
    }

    Revision revision() {
        return revision(1);
    }

    Revision revision(long number) {
        Map<String, Set<String>> wires = new TreeMap<>();
        versions.forEach((id, version) -> wires.put(id, version.wires().keySet()));
        Content content = Content.of(Map.copyOf(plugins), Set.copyOf(stopped), Map.of(), Map.of());
        return new Revision(
                number,
                Instant.EPOCH,
                "",
                "",
                content,
                Map.of(),
                Set.of(),
                wires,
                Map.of(),
                Set.of(),
                Map.of(),
                Set.of(),
                Map.of());
    }

    Draft draft(Consumer<Draft> edit) {
        Draft draft = new Draft(revision(), null);
        edit.accept(draft);
        return draft;
    }

    Plan plan(Consumer<Draft> edit) {
        Draft draft = draft(edit);
        return plan(versions, draft.content(), draft);
    }

    Plan plan(Map<String, Deployment.Version> live, Content next, Draft draft) {
        return Planner.plan(
                new Deployment(revision(), live, failed),
                new Target(
                        next,
                        changedPids,
                        draft.retried(),
                        draft.started(),
                        dryRun,
                        safe,
                        plugin -> Optional.of(Fault.of(plugin, Set.of(), "it crashed the server"))
                                .filter(fault -> quarantined.contains(plugin)),
                        this::traitsOf,
                        placements,
                        draft.wiredAs(),
                        outside));
    }
}
