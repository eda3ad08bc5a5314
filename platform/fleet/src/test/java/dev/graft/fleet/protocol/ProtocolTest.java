package dev.graft.fleet.protocol;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.fleet.protocol.Rollout.Phase;
import dev.graft.fleet.protocol.RolloutResult.Outcome;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.EnumSet;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;

/** Drives the decisions with members that lag, refuse, leave and come back, in seeded random orders. */
class ProtocolTest {
    @Test
    void keepsItsPromisesInAnyOrderOfEvents() {
        Set<Outcome> seen = EnumSet.noneOf(Outcome.class);
        for (int seed = 0; seed < 150; seed++) {
            World world = new World(new Random(seed), 1 + seed % 8);
            try {
                for (int i = 0; i < 400; i++) {
                    world.anything();
                }
                world.calmDown();
            } catch (AssertionError e) {
                throw new AssertionError("with the seed " + seed, e);
            }
            seen.addAll(world.endings.values());
        }
        assertThat(seen).containsExactly(Outcome.values());
    }

    private static final class World {
        final Map<Long, Outcome> endings = new HashMap<>();

        private final Random random;
        private final List<String> names = new ArrayList<>();
        private final SortedMap<String, MemberReport> present = new TreeMap<>();
        private final Map<String, Long> running = new HashMap<>();
        private final Map<String, MemberTask> begun = new HashMap<>();
        private final Set<List<Object>> passed = new HashSet<>();
        private FleetState state = new FleetState("0".repeat(64), Release.EMPTY, 0, null);

        World(Random random, int size) {
            this.random = random;
            for (int i = 0; i < size; i++) {
                names.add("m" + i);
                join("m" + i);
            }
        }

        void anything() {
            String name = names.get(random.nextInt(names.size()));
            int dice = random.nextInt(100);
            if (!present.containsKey(name)) {
                join(name);
            } else if (dice < 2) {
                present.remove(name);
            } else if (dice < 70) {
                act(name, random.nextInt(40) == 0 ? "no" : "");
            } else if (state.rollout() == null) {
                propose(name);
            } else if (dice == 70 && state.rollout().phase() != Phase.UNDOING) {
                take(lead().stop("stopped"));
            } else {
                decide(dice == 71);
            }
        }

        /** Once nothing more goes wrong, any rollout ends, and all are on one revision. */
        void calmDown() {
            names.stream().filter(name -> !present.containsKey(name)).forEach(this::join);
            for (int round = 0; round < 3 * names.size() + 10; round++) {
                names.forEach(name -> act(name, ""));
                if (state.rollout() != null) {
                    decide(false);
                }
            }
            assertThat(state.rollout()).isNull();
            assertThat(running.values()).containsOnly(state.live().number());
            assertThat(endings).as("no proposal is lost").hasSize((int) state.last());
        }

        private void join(String name) {
            begun.remove(name);
            running.putIfAbsent(name, 0L);
            present.put(name, new MemberReport("", "", running.get(name), null, List.of(), List.of()));
        }

        /** A member first reads its task, and only at its next turn does it, whatever has happened since. */
        private void act(String name, String refusal) {
            MemberTask task = begun.remove(name);
            if (task == null) {
                MemberTask next = state.taskOf(name);
                if (next.change() == null || present.get(name).answerTo(next).isEmpty()) {
                    begun.put(name, next);
                }
                return;
            }
            if (refusal.isEmpty()) {
                passed.add(List.of(name, task.number(), task.phase()));
                if (task.phase() != Phase.CHECKING) {
                    running.put(name, task.release().number());
                }
            }
            present.put(name, new MemberReport("", "", running.get(name), task.answer(refusal), List.of(), List.of()));
        }

        private void propose(String name) {
            RolloutSettings pace =
                    new RolloutSettings(1 + random.nextInt(100), Duration.ZERO, Duration.ofMinutes(1), 2);
            Release release = Release.EMPTY.numbered(state.next());
            boolean dryRun = random.nextInt(8) == 0;
            long base = state.live().number();
            state = state.propose(
                            new FleetChange("", release, base, Instant.EPOCH, "", "", name, "", pace, dryRun), present)
                    .state();
        }

        private RolloutLeader lead() {
            return new RolloutLeader(state, state.rollout(), present);
        }

        private void decide(boolean late) {
            Transition step = lead().next(Duration.ofMinutes(late ? 2 : 0)).orElse(null);
            if (step != null) {
                take(step);
            } else {
                assertThat(late).as("no step is waited for for ever").isFalse();
            }
        }

        private void take(Transition step) {
            Rollout before = state.rollout();
            Rollout after = step.state().rollout();
            Outcome outcome = step.result() == null ? null : step.result().outcome();
            long number = before.change().number();
            if (outcome == Outcome.ACCEPTED
                    || outcome == Outcome.CHECKED
                    || (after != null && after.phase() == Phase.ROLLING)) {
                assertThat(present.keySet())
                        .hasSizeGreaterThan(1)
                        .containsAll(before.batch())
                        .filteredOn(before::asks)
                        .as("a step forward needs a yes from all who were asked")
                        .allMatch(name -> passed.contains(List.of(name, number, before.phase())));
            }
            if (after != null && after.phase() == Phase.ROLLING) {
                int share =
                        (int) Math.ceil(present.size() * before.change().pace().batchPercent() / 100.0);
                assertThat(before.change().dryRun()).isFalse();
                assertThat(present.keySet())
                        .filteredOn(name ->
                                after.admits(name) && (before.phase() == Phase.CHECKING || !before.admits(name)))
                        .hasSameElementsAs(after.batch())
                        .hasSizeBetween(1, before.phase() == Phase.CHECKING ? 1 : share);
            }
            for (String name : present.keySet()) {
                if (outcome == Outcome.ACCEPTED) {
                    assertThat(running.get(name)).isEqualTo(number);
                } else if (outcome == Outcome.UNDONE && !step.result().reason().contains("not all have gone back")) {
                    assertThat(running.get(name)).isNotEqualTo(number);
                    assertThat(begun.get(name))
                            .matches(task -> task == null || task.release().number() != number);
                }
            }
            if (outcome == Outcome.REJECTED || outcome == Outcome.CHECKED) {
                assertThat(running.values()).doesNotContain(number);
            }
            assertThat(step.state().live().number())
                    .isEqualTo(
                            outcome == Outcome.ACCEPTED ? number : state.live().number());
            if (outcome != null) {
                assertThat(endings.put(number, outcome)).isNull();
            }
            state = step.state();
        }
    }
}
