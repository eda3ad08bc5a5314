package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Outcome;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.settings.layers.Settings;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.BiConsumer;
import java.util.stream.Stream;

/** Works out what a change that has passed reports, and what it stores. */
record NextRevision(
        PipelineContext context,
        LiveState before,
        Draft draft,
        RoutingTable routes,
        PlanExecutor executor,
        Observed observed,
        TryStep tried) {
    /** Returns the PIDs whose settings differ. At a start nothing is live yet, so that is told by the sources alone. */
    Set<String> changedPids() {
        Settings earlier = before.routes().settings();
        return routes.settings().changed().stream()
                .filter(pid -> !routes.isUnusedReading(pid))
                .filter(pid -> earlier.pids().contains(pid) || !isAsStored(pid))
                .collect(toSet());
    }

    Outcome outcome(boolean dryRun) {
        Revision old = before.revision();
        Settings earlier = before.routes().settings();
        Settings settings = routes.settings();

        Difference difference = Difference.between(old.content(), earlier, draft.content(), settings, changedPids());
        // What bundles write is stored apart, and uses up no revision.
        boolean recorded = observed.writes().isEmpty()
                && (!difference.isEmpty()
                        || !draft.content().equals(old.content().withoutWrites()));
        // A plugin that is only installed anew is not among them, or a repair would retry the very edit that caused it.
        Set<String> plugins = new HashSet<>(old.content().pluginsDifferingIn(draft.content()));
        before.failed().keySet().stream()
                .filter(id -> !executor.failed().containsKey(id))
                .forEach(plugins::add);
        Set<String> proposed = observed.writes().isEmpty() ? settings.changed() : Set.of();
        List<String> warnings = new ArrayList<>(
                SettingsWarnings.of(routes, proposed, context.metatypes(), context.publisher()::binding));
        if (!context.dormancy().undescribed(executor.instances().values()).isEmpty()) {
            warnings.removeIf(warning -> warning.contains(SettingsWarnings.UNUSED));
        }
        Set<String> names =
                executor.staged().stream().map(one -> one.plugin().name()).collect(toSet());
        if (!names.isEmpty()) {
            warnings.addAll(
                    new PluginWarnings(context, executor.instances().values(), draft.content()).about(names::contains));
        }
        tried.warnings().forEach(warnings::add);
        return new Outcome(
                recorded && !dryRun ? context.journal().nextNumber() : old.number(),
                recorded,
                difference,
                executor.plan().restarts(),
                executor.plan().swaps(),
                warnings,
                plugins,
                proposed,
                tried.passed(),
                tried.untried(),
                Optional.empty());
    }

    private boolean isAsStored(String pid) {
        Content stored = before.revision().content().withoutWrites();
        return routes.settings().sources(pid).stream()
                        .allMatch(source -> source.equals(stored.sources().get(source.slot())))
                && draft.content()
                        .assignments()
                        .getOrDefault(pid, List.of())
                        .equals(stored.assignments().getOrDefault(pid, List.of()));
    }

    /** Returns the new revision, or if the outcome is not recorded, the live one with what has been learnt since. */
    Revision revision(Outcome outcome, String origin) {
        Revision old = before.revision();
        boolean recorded = outcome.recorded();
        return new Revision(
                outcome.revision(),
                recorded ? Instant.now() : old.time(),
                recorded ? origin : old.origin(),
                recorded ? draft.summary(outcome.difference()) : old.summary(),
                recorded ? draft.content() : old.content(),
                draft.watched(),
                context.secrets().keys(),
                wires(),
                reads(),
                neverRan(),
                placements(),
                beatenWrites(),
                draft.undone());
    }

    private Map<String, Placement> placements() {
        Map<String, Placement> placements = new HashMap<>(draft.placements());
        placements
                .keySet()
                .removeIf(id -> !draft.content().plugins().containsKey(id)
                        && !id.equals(Placement.FRAMEWORK)
                        && !id.equals(Placement.INITIAL));
        return placements(placements, executor.instances(), context.pluginBundles());
    }

    /** Returns placements with the start levels that the bundles and the framework have now. */
    static Map<String, Placement> placements(
            Map<String, Placement> known, Map<String, PluginInstance> instances, PluginBundles framework) {
        Map<String, Placement> placements = new TreeMap<>(known);
        BiConsumer<String, Integer> note = (id, level) -> {
            Placement placement = placements.getOrDefault(id, Placement.NONE);
            if (level > 0 && level != Math.max(1, placement.startLevel())) {
                placements.put(id, placement.atLevel(level));
            }
        };
        instances.forEach((id, instance) -> note.accept(id, instance.startLevel()));
        note.accept(Placement.FRAMEWORK, framework.startLevels().getStartLevel());
        return placements;
    }

    /** Leaves out the stamps of the writes that have been written over. */
    private Set<Long> beatenWrites() {
        if (draft.beatenWrites().isEmpty()
                || draft.beatenWrites().equals(before.revision().beatenWrites())) {
            return Set.copyOf(draft.beatenWrites());
        }
        return context.configurations().log().all().stream()
                .flatMap(one -> Stream.concat(one.writes().stream(), one.accepted().orElse(List.of()).stream()))
                .map(Write::stamp)
                .filter(draft.beatenWrites()::contains)
                .collect(toSet());
    }

    private Map<String, Set<String>> wires() {
        Map<String, Set<String>> wires = new TreeMap<>(before.revision().wires());
        wires.keySet()
                .removeIf(id -> !executor.instances().containsKey(id)
                        && !executor.failed().containsKey(id));
        executor.instances().values().stream()
                .filter(instance -> instance.state().isStaged()
                        || !instance.wiring().borrowed().isEmpty())
                .forEach(instance -> wires.put(
                        instance.plugin().id(),
                        instance.wiring().wires().keySet().stream()
                                .filter(provider -> !provider.state().isRetired())
                                .map(provider -> provider.plugin().id())
                                .collect(toSet())));
        wires.values().removeIf(Set::isEmpty);
        return wires;
    }

    private Map<String, Set<String>> reads() {
        Map<String, Set<String>> reads = new TreeMap<>(before.revision().reads());
        routes.basis().forEach((instance, services) -> {
            if (!instance.isPlatform()
                    && !services.equals(before.routes().basis().get(instance))) {
                Set<String> pids = services.pids();
                pids.remove(instance.plugin().id());
                reads.compute(
                        instance.plugin().id(), (id, old) -> pids.isEmpty() ? null : pids.equals(old) ? old : pids);
            }
        });
        reads.keySet().retainAll(draft.content().plugins().keySet());
        return reads;
    }

    private Set<String> neverRan() {
        Revision old = before.revision();
        return executor.idle().stream()
                .filter(draft.content().plugins()::containsKey)
                .filter(id -> old.neverRan().contains(id)
                        || (executor.failed().containsKey(id)
                                && !old.content().plugins().containsKey(id)))
                .collect(toSet());
    }
}
