package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Outcome;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.layers.Settings;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Revision;
import java.time.Instant;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;

/** Works out what a change that has passed reports, and what it stores. */
record NextRevision(
        PipelineContext context, LiveState before, Draft draft, RoutingTable routes, PlanExecutor executor) {
    Outcome outcome(boolean dryRun) {
        Revision old = before.revision();
        Settings earlier = before.routes().settings();
        Settings settings = routes.settings();
        // At a start nothing is live yet, so what is new is told by the sources alone.
        Set<String> pids = settings.changed().stream()
                .filter(pid -> !routes.isUnusedReading(pid))
                .filter(pid -> earlier.pids().contains(pid) || !isAsStored(pid))
                .collect(toSet());
        Difference difference = Difference.between(old.content(), earlier, draft.content(), settings, pids);
        boolean recorded = !difference.isEmpty() || !draft.content().equals(old.content());
        // A plugin that is only installed anew is not among them, or a repair would retry the very edit that caused it.
        Set<String> plugins = new HashSet<>(old.content().pluginsDifferingIn(draft.content()));
        before.failed().keySet().stream()
                .filter(id -> !executor.failed().containsKey(id))
                .forEach(plugins::add);
        return new Outcome(
                recorded && !dryRun ? context.journal().nextNumber() : old.number(),
                recorded,
                difference,
                executor.plan().restarts(),
                executor.plan().swaps(),
                SettingsWarnings.of(routes, settings.changed(), context.metatypes()),
                plugins,
                settings.changed());
    }

    private boolean isAsStored(String pid) {
        Content stored = before.revision().content();
        return routes.settings().sources(pid).stream()
                        .allMatch(source -> source.equals(stored.sources().get(source.slot())))
                && routes.settings()
                        .assignments(pid)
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
                recorded ? outcome.difference().summary() : old.summary(),
                recorded ? draft.content() : old.content(),
                draft.watched(),
                context.secrets().keys(),
                wires(),
                reads(),
                neverRan());
    }

    private Map<String, Set<String>> wires() {
        Map<String, Set<String>> wires = new TreeMap<>(before.revision().wires());
        wires.keySet()
                .removeIf(id -> !executor.instances().containsKey(id)
                        && !executor.failed().containsKey(id));
        executor.staged()
                .forEach(instance -> wires.put(
                        instance.plugin().id(),
                        instance.wires().keySet().stream()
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
