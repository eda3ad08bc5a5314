package dev.graft.runtime.plan;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plan.VersionState.Event;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Plugin;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;

/** Takes steps as the executor does, but on the versions' states alone. Every start succeeds. */
final class PlanModel {
    final Map<String, VersionState> live = new TreeMap<>();
    final Map<String, VersionState> staged = new TreeMap<>();
    private final Map<String, Plugin> jars = new TreeMap<>();
    private final Set<String> started = new TreeSet<>();
    private final Deque<Step> begun = new ArrayDeque<>();
    private final Scenario before;

    PlanModel(Scenario before) {
        this.before = before;
        before.versions.forEach((id, version) -> live.put(id, version.state()));
    }

    /** Returns what runs once an edit has gone live. */
    static Scenario after(Scenario before, Consumer<Draft> edit) {
        Plan plan = before.plan(edit);
        PlanModel model = new PlanModel(before);
        model.run(plan.steps());
        model.live.replaceAll((id, state) -> state.after(Event.SWITCH));
        model.staged.replaceAll((id, state) -> state.after(Event.SWITCH));
        Scenario next = model.scenario(before.draft(edit).content());
        next.failed.putAll(plan.failed());
        return next;
    }

    static Set<Plugin> running(Scenario scenario) {
        return scenario.versions.values().stream()
                .filter(Deployment.Version::running)
                .map(Deployment.Version::plugin)
                .collect(toSet());
    }

    void run(List<Step> steps) {
        for (Step step : steps) {
            begun.push(step);
            if (step instanceof Step.TakeOut out) {
                enter(live, out.id(), Event.TAKE_OUT);
            } else if (step instanceof Step.Install install) {
                staged.put(install.plugin().id(), VersionState.STAGED);
                jars.put(install.plugin().id(), install.plugin());
            } else if (step instanceof Step.Stop stop) {
                stop.ids().forEach(id -> enter(live, id, Event.HALT));
            } else if (step instanceof Step.Start start) {
                started.addAll(start.ids());
            }
        }
    }

    /** Takes the steps back, and returns what runs then. */
    Scenario undo() {
        for (Step step : begun) {
            if (step instanceof Step.Start) {
                staged.replaceAll((id, state) -> state.after(Event.HALT));
            } else if (step instanceof Step.Install install) {
                enter(staged, install.plugin().id(), Event.REMOVE);
            } else if (step instanceof Step.TakeOut out) {
                enter(live, out.id(), Event.KEEP);
            }
        }
        Scenario next = scenario(before.revision().content());
        next.failed.putAll(before.failed);
        return next;
    }

    private static void enter(Map<String, VersionState> states, String id, Event event) {
        states.put(id, states.get(id).after(event));
    }

    private Scenario scenario(Content content) {
        Scenario next = new Scenario();
        next.plugins.putAll(content.plugins());
        next.stopped.addAll(content.stopped());
        next.traits.putAll(before.traits);
        live.forEach((id, state) -> {
            Deployment.Version old = before.versions.get(id);
            add(next, old.plugin(), state, old.running() && !state.isHalted());
        });
        staged.forEach((id, state) -> add(next, jars.get(id), state, started.contains(id)));
        return next;
    }

    private void add(Scenario next, Plugin plugin, VersionState state, boolean running) {
        if (state.isLive()) {
            Deployment.Version old = before.versions.get(plugin.id());
            Map<String, Boolean> wires = new TreeMap<>(old == null ? Map.of() : old.wires());
            wires.keySet().retainAll(next.plugins.keySet());
            Deployment.Version version =
                    new Deployment.Version(plugin, state, running, false, next.traitsOf(plugin), wires);
            if (next.versions.put(plugin.id(), version) != null) {
                throw new AssertionError("two versions of " + plugin.id() + " are live");
            }
        }
    }
}
