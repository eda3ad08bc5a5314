package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.configadmin.Configurations;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.tree.Keys;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Write;
import java.lang.ref.WeakReference;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import org.jspecify.annotations.Nullable;

/**
 * Brings what bundles have written through Config Admin into the live settings. It is stored by then, and makes no
 * revision. Only a write that Graft's own services read is checked, and reverted if they refuse it.
 */
final class BundleWrites implements Configurations.Listener {
    private final PipelineContext context;
    private final Pipeline pipeline;
    private volatile Checked checked = new Checked(new WeakReference<>(null), Set.of(), Set.of());

    /** The PIDs that are checked under some routes: by their names, and by those of their factories. */
    private record Checked(WeakReference<@Nullable RoutingTable> routes, Set<String> names, Set<String> declared) {
        static Checked under(RoutingTable routes) {
            Set<String> names = new HashSet<>(routes.readers().keySet());
            names.addAll(RoutingTable.OF_RUN_LINES);
            routes.settings()
                    .pids()
                    .forEach(pid -> routes.settings().of(pid).refers().stream()
                            .filter(not(pid::equals))
                            .forEach(names::add));
            // Calls must wait while such a component is made anew.
            Set<String> declared = routes.basis().values().stream()
                    .flatMap(services -> services.components().stream())
                    .filter(component -> component.offer() && component.isRecreated())
                    .flatMap(component -> component.pids().stream())
                    .collect(toSet());
            return new Checked(new WeakReference<>(routes), names, declared);
        }
    }

    BundleWrites(PipelineContext context, Pipeline pipeline) {
        this.context = context;
        this.pipeline = pipeline;
    }

    @Override
    public boolean isChecked(String name) {
        RoutingTable routes = pipeline.live().routes();
        Checked known = checked;
        if (!known.routes().refersTo(routes)) {
            known = Checked.under(routes);
            checked = known;
        }
        return known.names().contains(name) || known.declared().contains(Keys.declared(name));
    }

    /** A plugin that starts may wait for a write's effect, while the pipeline waits for that plugin. */
    @Override
    public boolean mayHoldBack() {
        return context.pluginBundles().all().stream().noneMatch(instance -> instance.state() == VersionState.STAGED);
    }

    @Override
    public void written(String name, List<Write> writes, boolean staged) {
        // A receiver may log a secret before the live settings know it.
        Set<String> secrets = writes.stream()
                .filter(write -> context.secrets().isSecret(name, write.key()))
                .flatMap(write -> write.value().texts().stream())
                .collect(toSet());
        if (secrets.isEmpty()) {
            context.secrets().release(name);
        } else {
            context.secrets().hold(name, secrets);
        }
        if (staged) {
            context.delivery().pass(name, pipeline.live().routes());
        }
        if (isChecked(name)) {
            pipeline.catchUp().request();
        } else {
            pipeline.catchUp().requestSoon();
        }
    }

    /** Records the writes since the last time, on the pipeline's thread. */
    void record() {
        Map<String, List<List<Write>>> unrecorded = context.configurations().takeUnrecorded();
        if (unrecorded.isEmpty()) {
            return;
        }
        try {
            Map<String, List<Write>> free = new HashMap<>();
            unrecorded.forEach((name, states) -> free.put(name, states.get(0)));
            free.keySet().removeIf(this::isChecked);
            if (!free.isEmpty()) {
                pipeline.repair(Observed.ofWrites(free));
            }
            for (String name : List.copyOf(unrecorded.keySet())) {
                if (!free.containsKey(name)) {
                    check(name, requireNonNull(unrecorded.get(name)));
                } else if (!accepted(name).equals(free.get(name))) {
                    continue;
                }
                unrecorded.remove(name);
                context.configurations().recorded(name, accepted(name));
            }
        } finally {
            unrecorded.forEach(context.configurations()::putBack);
            context.delivery().endChange(pipeline.live().routes());
        }
    }

    private List<Write> accepted(String name) {
        return pipeline.live().writes().getOrDefault(name, List.of());
    }

    /** A good write is not lost with a bad one that came before it could be checked. */
    private void check(String name, List<List<Write>> newestFirst) {
        List<Write> accepted = accepted(name);
        boolean refused = false;
        for (List<Write> writes : newestFirst) {
            context.configurations().tryOut(name, refused ? accepted : writes, writes, accepted);
            try {
                pipeline.run(
                        new Proposal(Assignment.WRITTEN, Proposal.Mode.STRICT, draft -> {}),
                        Observed.ofWrites(Map.of(name, writes)));
                return;
            } catch (Rejection rejection) {
                if (!refused) {
                    String writers = writes.stream()
                            .filter(not(accepted::contains))
                            .map(Write::writer)
                            .distinct()
                            .collect(joining(", "));
                    context.rejections()
                            .add(
                                    Assignment.WRITTEN,
                                    "a bundle's write to " + name + (writers.isEmpty() ? "" : " (by " + writers + ")"),
                                    rejection,
                                    pipeline.live().revision().number());
                }
                refused = true;
            }
        }
    }
}
