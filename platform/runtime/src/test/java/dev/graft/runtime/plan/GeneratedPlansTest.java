package dev.graft.runtime.plan;

import static dev.graft.runtime.plan.Scenario.library;
import static dev.graft.runtime.plan.Scenario.plugin;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Plugin;
import java.util.ArrayList;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

/** What holds for every plan, on random graphs of plugins and random changes to them. */
class GeneratedPlansTest {
    private static final int SEEDS = 400;

    /** A graph without cycles, and a proposal with at most one part for each plugin. */
    private static final class Case {
        final Scenario live = new Scenario();
        final List<Consumer<Draft>> parts = new ArrayList<>();
        final Set<String> changed = new HashSet<>();
        final Random random;

        Case(int seed) {
            random = new Random(seed);
            List<String> names = new ArrayList<>(List.of("a", "b", "c", "d", "e", "f", "g", "h"));
            Collections.shuffle(names, random);
            names.subList(0, 2 + random.nextInt(7)).forEach(this::add);
        }

        private void add(String name) {
            boolean library = random.nextInt(5) == 0;
            Plugin first = library ? library(name, 1) : plugin(name, 1);
            Plugin second = new Plugin(name, first.version(), "rebuilt " + name, library);
            for (Plugin jar : List.of(first, second)) {
                if (!library && random.nextInt(4) == 0) {
                    live.exclusive(jar);
                }
            }
            String[] wires = live.versions.keySet().stream()
                    .filter(id -> random.nextInt(3) == 0)
                    .map(id -> random.nextInt(3) == 0 ? id + "?" : id)
                    .toArray(String[]::new);
            String id = first.id();
            switch (random.nextInt(8)) {
                case 0 -> {
                    change(id, draft -> draft.put(first));
                    return;
                }
                case 1 -> live.stopped(first, wires);
                case 2 -> live.failed(first, wires);
                default -> live.running(first, wires);
            }
            switch (random.nextInt(9)) {
                case 0, 1 -> change(id, draft -> draft.put(second));
                case 2 -> change(id, draft -> draft.remove(id));
                case 3 -> change(id, live.stopped.contains(id) ? draft -> draft.start(id) : draft -> draft.stop(id));
                default -> {}
            }
        }

        private void change(String id, Consumer<Draft> part) {
            changed.add(id);
            parts.add(part);
        }

        void edit(Draft draft) {
            parts.forEach(part -> part.accept(draft));
        }

        List<Step> steps() {
            return live.plan(this::edit).steps();
        }

        boolean reachesChange(String id) {
            return changed.contains(id)
                    || live.versions.get(id).wires().keySet().stream().anyMatch(this::reachesChange);
        }

        <V> Map<String, V> shuffled(Map<String, V> map) {
            List<String> keys = new ArrayList<>(map.keySet());
            Collections.shuffle(keys, random);
            Map<String, V> copy = new LinkedHashMap<>();
            keys.forEach(key -> copy.put(key, map.get(key)));
            return copy;
        }
    }

    private static void forAll(Consumer<Case> property) {
        for (int seed = 0; seed < SEEDS; seed++) {
            try {
                property.accept(new Case(seed));
            } catch (AssertionError | RuntimeException e) {
                throw new AssertionError("seed " + seed + ": " + e.getMessage(), e);
            }
        }
    }

    private static <S extends Step> List<S> only(Class<S> type, List<Step> steps) {
        return steps.stream().filter(type::isInstance).map(type::cast).toList();
    }

    private static List<String> takenOut(List<Step> steps) {
        return only(Step.TakeOut.class, steps).stream().map(Step.TakeOut::id).toList();
    }

    private static List<String> stopped(List<Step> steps) {
        return only(Step.Stop.class, steps).stream()
                .flatMap(stop -> stop.ids().stream())
                .toList();
    }

    /** A plugin that had failed may run too, as it is tried again with those that it is wired to. */
    private static void assertRunsAsBefore(Scenario now, Scenario before) {
        Set<Plugin> running = new HashSet<>(PlanModel.running(now));
        running.removeIf(plugin -> before.failed.containsKey(plugin.id()));
        assertThat(running).isEqualTo(PlanModel.running(before));
    }

    @Test
    void undoingAfterAnyStepRestoresEveryVersionThatWasNotStopped() {
        forAll(one -> {
            List<Step> steps = one.steps();
            for (int taken = 0; taken <= steps.size(); taken++) {
                PlanModel model = new PlanModel(one.live);
                Map<String, VersionState> expected = new LinkedHashMap<>(model.live);
                stopped(steps.subList(0, taken)).forEach(id -> expected.put(id, VersionState.HALTED));
                model.run(steps.subList(0, taken));
                model.undo();
                assertThat(model.live).isEqualTo(expected);
                assertThat(model.staged.values()).allMatch(VersionState.GONE::equals);
            }
        });
    }

    @Test
    void aRepairAfterTheUndoingStartsWhatWasStopped() {
        forAll(one -> {
            PlanModel model = new PlanModel(one.live);
            model.run(one.steps());
            assertRunsAsBefore(PlanModel.after(model.undo(), draft -> {}), one.live);
        });
    }

    @Test
    void aRollbackRunsWhatRanBefore() {
        forAll(one -> {
            Scenario changed = PlanModel.after(one.live, one::edit);
            Content earlier = one.live.revision().content();
            assertRunsAsBefore(PlanModel.after(changed, draft -> draft.restore(earlier)), one.live);
        });
    }

    @Test
    void aPlanReachesItsTargetAndLeavesNothingToDo() {
        forAll(one -> {
            Scenario next = PlanModel.after(one.live, one::edit);
            assertThat(next.versions.keySet()).isEqualTo(next.plugins.keySet());
            next.versions.forEach((id, version) -> {
                assertThat(version.plugin()).isEqualTo(next.plugins.get(id));
                assertThat(version.running()).isEqualTo(!next.stopped.contains(id) && !next.failed.containsKey(id));
            });
            assertThat(next.plan(draft -> {}).steps()).isEmpty();
        });
    }

    @Test
    void touchesOnlyWhatDependsOnTheChange() {
        forAll(one -> {
            List<Step> steps = one.steps();
            assertThat(takenOut(steps)).allMatch(one::reachesChange).containsAll(stopped(steps));
            assertThat(only(Step.Install.class, steps))
                    .allMatch(install -> one.reachesChange(install.plugin().id()));
        });
    }

    @Test
    void leavesAWireToAnOutgoingVersionOnlyIfItIsOptionalAndHasNoSuccessor() {
        forAll(one -> {
            List<String> out = takenOut(one.steps());
            Map<String, Plugin> next = one.live.draft(one::edit).content().plugins();
            one.live.versions.forEach((id, version) -> version.wires().forEach((provider, mandatory) -> {
                if (out.contains(provider) && (mandatory || next.containsKey(provider))) {
                    assertThat(out).contains(id);
                }
            }));
        });
    }

    @Test
    void stopsEveryExclusiveVersionThatGoesAndItsUsersWithIt() {
        forAll(one -> {
            List<Step> steps = one.steps();
            List<String> stopped = stopped(steps);
            for (String id : takenOut(steps)) {
                Deployment.Version version = one.live.versions.get(id);
                if (version.traits().mustRestart()) {
                    assertThat(stopped).contains(id);
                }
                version.wires().keySet().stream()
                        .filter(stopped::contains)
                        .forEach(provider -> assertThat(stopped).contains(id));
            }
        });
    }

    @Test
    void aDryRunForetellsTheRestartsAndDisturbsNothing() {
        forAll(one -> {
            Plan real = one.live.plan(one::edit);
            Plan dry = one.live.dryRun().plan(one::edit);
            assertThat(dry.restarts()).isEqualTo(real.restarts());
            assertThat(dry.swaps()).isEqualTo(real.swaps());
            PlanModel model = new PlanModel(one.live);
            model.run(dry.steps());
            assertThat(model.undo().versions).isEqualTo(one.live.versions);
        });
    }

    @Test
    void theOrderOfAProposalsPartsDoesNotMatter() {
        forAll(one -> {
            Plan expected = one.live.plan(one::edit);
            Collections.shuffle(one.parts, one.random);
            Draft draft = one.live.draft(one::edit);
            Content next = draft.content();
            // A draft sorts its plugins, which would hide a planner that goes by their order.
            Content shuffled = Content.of(one.shuffled(next.plugins()), next.stopped(), Map.of(), Map.of());
            assertThat(one.live.plan(one.shuffled(one.live.versions), shuffled, draft))
                    .isEqualTo(expected);
        });
    }
}
