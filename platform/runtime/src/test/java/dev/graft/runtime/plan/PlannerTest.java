package dev.graft.runtime.plan;

import static dev.graft.runtime.plan.Scenario.library;
import static dev.graft.runtime.plan.Scenario.plugin;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.function.Consumer;
import org.junit.jupiter.api.Test;

class PlannerTest {
    private static final Plugin A1 = plugin("a", 1);
    private static final Plugin A2 = plugin("a", 2);
    private static final Plugin B1 = plugin("b", 1);
    private static final Plugin C1 = plugin("c", 1);
    private static final Plugin LIB = library("lib", 1);

    private final Scenario given = new Scenario();

    private Plan expect(Consumer<Draft> edit, String steps) {
        Plan plan = given.plan(edit);
        assertThat(plan.steps().stream().map(PlannerTest::words).collect(joining(", ")))
                .isEqualTo(steps);
        return plan;
    }

    private static String words(Step step) {
        if (step instanceof Step.TakeOut out) {
            return "out " + out.id();
        } else if (step instanceof Step.Install install) {
            return "install " + install.plugin().sha();
        } else if (step instanceof Step.Adopt adopt) {
            return "adopt " + adopt.plugin().sha();
        } else if (step instanceof Step.Stop stop) {
            return "stop " + String.join(" ", stop.ids());
        } else if (step instanceof Step.Publish publish) {
            return "publish " + String.join(" ", new TreeSet<>(publish.pids()));
        } else if (step instanceof Step.StandIn standIn) {
            return "stand in " + standIn.id();
        } else if (step instanceof Step.Refuse refuse) {
            return "refuse " + refuse.fault().plugin();
        } else if (step instanceof Step.Start start) {
            return "start " + String.join(" ", start.ids());
        }
        return "resolve";
    }

    @Test
    void movesAPluginThatCouldDoWithoutALibraryToItsSuccessor() {
        given.running(LIB).running(A1, LIB.id() + "?");
        expect(
                draft -> draft.replace(LIB.id(), library("lib", 2)),
                "out a, out lib@1.0.0, install a1, install lib2, resolve, start a lib@2.0.0");
    }

    @Test
    void aRollbackMovesAPluginBackThoughBothVersionsOfItsLibraryStay() {
        Plugin next = library("lib", 2);
        Revision then = new Scenario()
                .running(LIB)
                .running(next)
                .running(A1, LIB.id())
                .running(B1, next.id())
                .revision(0);
        given.running(LIB).running(next).running(A1, next.id()).running(B1, next.id());
        assertThat(expect(draft -> draft.restore(then), "out a, install a1, resolve, start a")
                        .steps())
                .contains(new Step.Install(A1, Set.of(LIB.id())));
    }

    @Test
    void restartsAPluginThatKeepsObjectsOnlyWhenItsLibraryIsReplaced() {
        given.keepers.add(A1);
        given.running(LIB).running(A1, LIB.id());
        assertThat(given.plan(draft -> draft.put(A2)).restarts()).isEmpty();
        assertThat(given.plan(draft -> draft.replace(LIB.id(), library("lib", 2)))
                        .restarts())
                .containsExactly("a");
    }

    @Test
    void doesNothingWhenNothingChanges() {
        given.running(A1).stopped(B1).failed(C1);
        Plan plan = expect(draft -> draft.put(A1), "");
        assertThat(plan.stopped()).containsExactly("b");
        assertThat(plan.failed()).containsOnlyKeys("c");
    }

    @Test
    void touchesNoPluginForSettingsAlone() {
        given.exclusive(A1).running(A1).changing("a");
        expect(draft -> {}, "");
    }

    @Test
    void installsANewPluginBesideTheOthers() {
        given.running(A1);
        assertThat(expect(draft -> draft.put(B1), "install b1, resolve, start b")
                        .swaps())
                .isEmpty();
    }

    @Test
    void removesAPluginWithoutStoppingItEarly() {
        given.running(A1).running(B1);
        expect(draft -> draft.remove("a"), "out a");
    }

    @Test
    void startsANewVersionWhileTheOldOneServes() {
        given.running(A1).running(B1);
        Plan plan = expect(draft -> draft.put(A2), "out a, install a2, resolve, start a");
        assertThat(plan.swaps()).containsExactly("a");
        assertThat(plan.restarts()).isEmpty();
    }

    @Test
    void stopsAnExclusiveVersionOnlyOnceItsSuccessorHasResolved() {
        given.exclusive(A1).running(A1);
        Plan plan = expect(draft -> draft.put(A2), "out a, install a2, resolve, stop a, start a");
        assertThat(plan.restarts()).containsExactly("a");
        assertThat(plan.swaps()).isEmpty();
    }

    @Test
    void restartsWhenOnlyTheSuccessorIsExclusive() {
        given.running(A1).exclusive(A2);
        expect(draft -> draft.put(A2), "out a, install a2, resolve, stop a, start a");
    }

    @Test
    void publishesSettingsBetweenTheStopAndTheStart() {
        given.exclusive(A1).running(A1).changing("a");
        expect(draft -> draft.put(A2), "out a, install a2, resolve, stop a, publish a, start a");
    }

    @Test
    void stopsTheUsersOfAnExclusivePluginWithIt() {
        given.exclusive(A1).running(A1).running(C1, "a").running(B1, "c");
        expect(
                draft -> draft.put(A2),
                "out a, out b, out c, install a2, install b1, install c1, resolve, stop a b c, start a b c");
    }

    @Test
    void restartsAnExclusiveUserButNotItsProvider() {
        given.running(A1).exclusive(B1).running(B1, "a");
        Plan plan = expect(draft -> draft.put(A2), "out a, out b, install a2, install b1, resolve, stop b, start a b");
        assertThat(plan.restarts()).containsExactly("b");
        assertThat(plan.swaps()).containsExactly("a");
    }

    @Test
    void swapsPluginsThatAreWiredToEachOtherTogether() {
        given.running(A1, "b").running(B1, "a");
        expect(draft -> draft.put(A2), "out a, out b, install a2, install b1, resolve, start a b");
    }

    @Test
    void leavesUsersAloneWhenANewerLibraryComesBesideTheirs() {
        given.running(LIB).running(A1, LIB.id());
        expect(draft -> draft.put(library("lib", 2)), "install lib2, resolve, start lib@2.0.0");
    }

    @Test
    void swapsAllThatReachALibraryWhichIsReplaced() {
        given.running(LIB).running(A1, LIB.id()).running(B1, "a").running(C1);
        Plan plan = expect(
                draft -> {
                    draft.remove(LIB.id());
                    draft.put(library("lib", 2));
                },
                "out a, out b, out lib@1.0.0, install a1, install b1, install lib2, resolve, start a b lib@2.0.0");
        assertThat(plan.swaps()).containsExactly("a", "b");
    }

    @Test
    void wiresTheSameJarAsBeforeAndANewJarFreely() {
        given.running(LIB).running(A1, LIB.id()).running(B1, "a", LIB.id());
        assertThat(given.plan(draft -> draft.put(A2)).steps())
                .contains(new Step.Install(A2, Set.of()), new Step.Install(B1, Set.of("a", LIB.id())));
    }

    @Test
    void leavesAUserRunningWhenWhatItCanDoWithoutIsRemoved() {
        given.running(A1).running(B1, "a?").running(C1, "a");
        expect(draft -> draft.remove("a"), "out a, out c, install c1, resolve, start c");
    }

    @Test
    void rewiresAUserWhenWhatItCanDoWithoutIsSwapped() {
        given.running(A1).running(B1, "a?");
        expect(draft -> draft.put(A2), "out a, out b, install a2, install b1, resolve, start a b");
    }

    @Test
    void installsAHostAnewWhenAFragmentComes() {
        given.running(A1).running(B1).fragment(LIB, "a");
        expect(draft -> draft.put(LIB), "out a, install a1, install lib1, resolve, start a lib@1.0.0");
    }

    @Test
    void installsAHostAnewWhenAFragmentGoes() {
        given.running(A1).fragment(LIB, "a").running(LIB, "a");
        expect(draft -> draft.remove(LIB.id()), "out a, out lib@1.0.0, install a1, resolve, start a");
    }

    @Test
    void installsNewVersionsBeforeNewPluginsSoThatNamesStay() {
        given.running(B1);
        expect(
                draft -> {
                    draft.put(A1);
                    draft.put(plugin("b", 2));
                },
                "out b, install b2, install a1, resolve, start a b");
    }

    @Test
    void stopsAPluginButKeepsItsPackagesForItsUsers() {
        given.running(A1).running(B1, "a");
        Plan plan = expect(draft -> draft.stop("a"), "out a, out b, install a1, install b1, resolve, start b");
        assertThat(plan.stopped()).containsExactly("a");
    }

    @Test
    void takesNoStepForAStopThatAnotherBundleHasMade() {
        given.running(A1).outside = new Target.Outside(Set.of("a"), Set.of(), Set.of());
        assertThat(expect(draft -> draft.stop("a"), "").stopped()).containsExactly("a");
    }

    @Test
    void adoptsAnUpdatedBundleWithoutStoppingOrStartingIt() {
        given.exclusive(A1).running(A1).outside = new Target.Outside(Set.of(), Set.of("a"), Set.of("a"));
        expect(draft -> draft.put(A2), "out a, adopt a2");
    }

    @Test
    void installsASpoiltPluginAnewWithItsUsersInTheOrderOfTheirFirstInstallation() {
        given.running(A1).running(B1, "a").outside = new Target.Outside(Set.of(), Set.of(), Set.of("a"));
        given.placements = Map.of("b", new Placement(1, 0, ""), "a", new Placement(2, 0, ""));
        expect(draft -> {}, "out a, out b, install b1, install a1, resolve, start a b");
    }

    @Test
    void startsAStoppedPluginAsANewInstallation() {
        given.stopped(A1);
        expect(draft -> draft.start("a"), "out a, install a1, resolve, start a");
    }

    @Test
    void keepsAPluginStoppedThroughAnUpgrade() {
        given.stopped(A1);
        expect(draft -> draft.put(A2), "out a, install a2, resolve");
    }

    @Test
    void ignoresAStartOfWhatRuns() {
        given.running(A1);
        expect(draft -> draft.start("a"), "");
    }

    @Test
    void installsAHaltedVersionAnewUnlessItHasFailed() {
        given.halted(A1).failed(B1);
        expect(draft -> {}, "out a, install a1, resolve, start a");
    }

    @Test
    void triesAFailedPluginOnItsNewSettingsWithoutRiskToTheChange() {
        given.failed(A1).failed(B1).changing("a");
        Plan plan = expect(draft -> {}, "out a, install a1, resolve, publish a, start a");
        assertThat(plan.failed()).containsOnlyKeys("b");
        assertThat(plan.excused()).containsExactlyInAnyOrder("a", "b");
    }

    @Test
    void countsTheFaultsOfAFailedPluginThatIsRetriedOrReplaced() {
        given.failed(A1);
        Plan retried = expect(draft -> draft.retry("a"), "out a, install a1, resolve, start a");
        Plan replaced = expect(draft -> draft.put(A2), "out a, install a2, resolve, start a");
        assertThat(retried.excused()).isEmpty();
        assertThat(replaced.excused()).isEmpty();
    }

    @Test
    void triesAnUnresolvedPluginWhenAnotherComes() {
        given.unresolved(A1).failed(C1);
        expect(draft -> {}, "");
        Plan plan = expect(draft -> draft.put(B1), "install a1, install b1, resolve, start a b");
        assertThat(plan.excused()).contains("a");
    }

    @Test
    void doesNotSwapTheUsersOfAMisfitOnAMereHope() {
        given.misfit(A1).running(B1, "a");
        assertThat(expect(draft -> draft.put(C1), "install c1, resolve, start c")
                        .failed())
                .containsOnlyKeys("a");
    }

    @Test
    void refusesAQuarantinedJarUnlessAnOperatorStartsIt() {
        given.quarantined(A1);
        expect(draft -> draft.put(A1), "install a1, resolve, refuse a");
        expect(
                draft -> {
                    draft.put(A1);
                    draft.start("a");
                },
                "install a1, resolve, start a");
    }

    @Test
    void failsARunningPluginThatIsPutInQuarantine() {
        given.running(A1).quarantined(A1);
        assertThat(expect(draft -> {}, "").failed()).containsOnlyKeys("a");
        expect(draft -> draft.start("a"), "out a, install a1, resolve, start a");
    }

    @Test
    void startsInSafeModeOnlyWhatIsAskedForOrRuns() {
        given.safe().running(A1);
        Plan plan = expect(
                draft -> {
                    draft.put(A2);
                    draft.put(B1);
                    draft.put(C1);
                    draft.start("c");
                },
                "out a, install a2, install b1, install c1, resolve, start a c");
        assertThat(plan.stopped()).containsExactly("b");
    }

    @Test
    void stopsAndPublishesNothingInADryRun() {
        given.dryRun().changing("a").running(A1).exclusive(B1).running(B1, "a");
        Plan plan =
                expect(draft -> draft.put(A2), "out a, out b, install a2, install b1, resolve, stand in b, start a");
        assertThat(plan.restarts()).containsExactly("b");
    }

    @Test
    void doesNotStartANewExclusivePluginInADryRun() {
        given.dryRun().exclusive(A1);
        expect(draft -> draft.put(A1), "install a1, resolve, stand in a");
    }
}
