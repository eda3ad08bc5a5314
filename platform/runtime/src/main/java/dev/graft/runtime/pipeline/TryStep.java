package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.checks.SmokeChecks;
import dev.graft.runtime.plan.Step;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.settings.tree.Problem;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;

/**
 * The try step of one change: runs the smoke checks that it can affect on the staged routes. Each runs as early as it can, so
 * that a version which fails one has been seen by as few live plugins as can be.
 */
final class TryStep {
    private final PipelineContext context;
    private final RoutingTable before;
    private final PlanExecutor executor;
    private final FailingChecks failing;
    private final boolean rollback;
    private final boolean wanted;
    // By name, why each check that has run has failed; empty if it has passed.
    private final Map<String, String> results = new TreeMap<>();
    private final List<String> untried = new ArrayList<>();

    TryStep(
            PipelineContext context,
            RoutingTable before,
            PlanExecutor executor,
            FailingChecks failing,
            boolean rollback,
            boolean wanted) {
        this.rollback = rollback;
        this.context = context;
        this.before = before;
        this.executor = executor;
        this.failing = failing;
        this.wanted = wanted;
    }

    boolean hasChecks(RoutingTable routes) {
        return wanted && !(routes.checks().isEmpty() && before.checks().isEmpty());
    }

    private Map<String, SmokeCheck> due(RoutingTable routes, Reach reach) {
        Map<String, SmokeCheck> due = new TreeMap<>(routes.checks());
        due.entrySet()
                .removeIf(one -> results.containsKey(one.getKey()) || !reach.affects(one.getKey(), one.getValue()));
        return due;
    }

    /** Returns the live plugins that are about to get settings which a check has yet to judge. Their calls should wait. */
    List<PluginInstance> exposed(RoutingTable routes, Reach reach) {
        Map<String, SmokeCheck> due = due(routes, reach);
        return reach.receivers().stream()
                .filter(one -> one.state().isLive()
                        && due.entrySet().stream()
                                .anyMatch(check -> reach.meetsSettingsOf(one, check.getKey(), check.getValue())))
                .toList();
    }

    /** Runs the checks that need nothing of the handover. */
    void runEarly(RoutingTable routes, Reach reach) {
        Map<String, SmokeCheck> due = due(routes, reach);
        due.entrySet().removeIf(one -> needsHandover(one.getKey(), one.getValue(), reach));
        run(routes, reach, due.keySet().stream());
    }

    /** Runs the others, once the plugins between them and the new versions have been moved on. */
    void runRest(RoutingTable routes, Reach reach, Consumer<List<PluginInstance>> move) {
        Map<String, SmokeCheck> due = due(routes, reach);
        move.accept(due.entrySet().stream()
                .flatMap(one -> reach.between(one.getKey(), one.getValue()).stream())
                .distinct()
                .toList());
        run(routes, reach, Stream.concat(due.keySet().stream(), orphans(routes)));
    }

    /** Runs the checks that a dry run can, and notes why it cannot run the others. */
    void runDry(RoutingTable routes, Reach reach, boolean handsServicesOver) {
        Map<String, SmokeCheck> due = due(routes, reach);
        for (String name : List.copyOf(due.keySet())) {
            obstacle(name, requireNonNull(due.get(name)), reach).ifPresent(why -> {
                untried.add(name + ": " + why);
                due.remove(name);
            });
        }
        run(routes, reach, Stream.concat(due.keySet().stream(), handsServicesOver ? Stream.empty() : orphans(routes)));
    }

    private Optional<String> obstacle(String name, SmokeCheck check, Reach reach) {
        if (!context.serving()) {
            return Optional.of("no server is up");
        } else if (reach.uses(
                check,
                executor.staged().stream()
                        .filter(one -> executor.plan()
                                .steps()
                                .contains(new Step.StandIn(one.plugin().id()))))) {
            return Optional.of("it needs a version that must restart");
        } else if (reach.receivers().stream().anyMatch(one -> reach.meetsSettingsOf(one, name, check))) {
            return Optional.of("it needs settings that only a real change delivers");
        }
        return Optional.of("it needs services that only a real change hands over")
                .filter(why -> needsHandover(name, check, reach));
    }

    private boolean needsHandover(String name, SmokeCheck check, Reach reach) {
        return reach.uses(
                        check,
                        executor.arriving().stream()
                                .filter(one ->
                                        one.services().unsatisfied().findAny().isPresent()))
                || !reach.between(name, check).isEmpty();
    }

    /** Returns the checks whose commands go though their plugins run on. To stop or remove a plugin is no fault. */
    private Stream<String> orphans(RoutingTable routes) {
        return before.checks().entrySet().stream()
                .filter(one -> !routes.checks().containsKey(one.getKey())
                        && !SmokeCheck.definition(routes.settings(), one.getKey())
                                .isEmpty()
                        && executor.running().stream()
                                .anyMatch(version -> version.plugin()
                                        .id()
                                        .equals(one.getValue()
                                                .service()
                                                .plugin()
                                                .id())))
                .map(Map.Entry::getKey);
    }

    private void run(RoutingTable routes, Reach reach, Stream<String> names) {
        context.calls().stage(routes);
        Set<String> failed = new TreeSet<>();
        for (String name : names.toList()) {
            String failure = context.checks().tryOn(routes, name);
            results.put(name, failure);
            if (!failure.isEmpty() && !failing.includes(name)) {
                failed.add(name);
            }
        }
        if (!failed.isEmpty()) {
            // At a start nothing runs that they could be asked on. A check that an operator has just written must pass.
            failing.suspect(
                    before.basis().isEmpty() || (!rollback && failed.stream().anyMatch(reach::isEdited))
                            ? Set.of()
                            : failed);
            throw new Rejection(
                    failed.stream().flatMap(name -> faults(name, routes)).toList());
        }
    }

    /** A change of any of the plugins or settings that had a part may mend it, and so may one of the check. */
    private Stream<Fault> faults(String name, RoutingTable routes) {
        SmokeCheck check = requireNonNull(
                routes.checks().getOrDefault(name, before.checks().get(name)));
        String text = new Problem(check.line().origin(), SmokeChecks.describe(name, requireNonNull(results.get(name))))
                .toString();
        List<PluginInstance> plugins =
                Stream.concat(check.plugins(), executor.staged().stream()).toList();
        Set<String> pids = new HashSet<>(Set.of(SmokeCheck.PID));
        check.plugins().forEach(one -> pids.addAll(one.services().pids()));
        return plugins.stream().map(one -> Fault.of(one.plugin(), pids, text));
    }

    Map<String, String> results() {
        return results;
    }

    List<String> passed() {
        return results.entrySet().stream()
                .filter(one -> one.getValue().isEmpty())
                .map(Map.Entry::getKey)
                .toList();
    }

    List<String> untried() {
        return untried;
    }

    /** Names the checks that fail, and did so before. */
    Stream<String> warnings() {
        return results.entrySet().stream()
                .filter(one -> !one.getValue().isEmpty())
                .map(one -> "the check \"%s\" fails, as it did before this change: %s"
                        .formatted(one.getKey(), one.getValue()));
    }
}
