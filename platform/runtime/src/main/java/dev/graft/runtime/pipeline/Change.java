package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toMap;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Changes;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.plan.Plan;
import dev.graft.runtime.plan.Planner;
import dev.graft.runtime.plan.Step;
import dev.graft.runtime.plan.Target;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.probation.Switch;
import dev.graft.runtime.routing.RoutingCheck;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Setting;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import dev.graft.store.revision.Revision;
import dev.graft.store.revision.Write;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.slf4j.LoggerFactory;

/** One proposal on its way through the steps: read, plan, stage, check, deliver, try, hand over, switch and retire. */
final class Change {
    private final PipelineContext context;
    private final LiveState before;
    private final Proposal proposal;
    private final Observed observed;
    private final Map<String, List<Write>> writes;
    private final Draft draft;
    private final Settings settings;
    private final PlanExecutor executor;
    private final DeliverStep delivery;
    private final ServiceLosses losses;
    private final Handover handover;
    private final TryStep tried;
    private final Set<String> servletsBefore;
    private final RecordLeases leases;
    private final CallGates gates;
    private final Set<String> companions = new HashSet<>();
    private RoutingTable routes;
    private Optional<Changes.Probation> probation = Optional.empty();

    /** Reads and plans, which disturbs nothing that runs. */
    private Change(
            PipelineContext context,
            LiveState before,
            Proposal proposal,
            Observed observed,
            CallGates gates,
            FailingChecks failing)
            throws IOException {
        this.context = context;
        this.before = before;
        this.proposal = proposal;
        this.gates = gates;
        this.leases = new RecordLeases(context);
        this.routes = before.routes();
        this.observed = observed;
        this.writes = new HashMap<>(before.writes());
        writes.putAll(observed.writes());
        writes.values().removeIf(List::isEmpty);
        this.draft = new Draft(before.revision(), context.journal().blobs());
        this.settings = read();
        Plan plan = plan();
        while (!isDry() && companions.addAll(new BusyUsers(context, before, gates).of(plan))) {
            plan = plan();
        }
        this.delivery = new DeliverStep(
                context,
                before,
                settings,
                draft.beatenWrites(),
                is(Proposal.Mode.TOLERANT) ? observed.writes().keySet() : Set.of(),
                gates);
        this.executor = new PlanExecutor(
                context,
                before,
                proposal.mode(),
                gates,
                plan,
                new ExcusedFailures(before, proposal.mode(), draft.retried(), observed, refused(plan)));
        boolean strict = !is(Proposal.Mode.TOLERANT);
        this.losses = new ServiceLosses(
                context,
                executor,
                settings.changed(),
                strict && observed.equals(Observed.NOTHING) ? before.running() : Stream.empty());
        this.handover = new Handover(context, executor, gates, losses, strict);
        this.tried = new TryStep(
                context,
                before.routes(),
                executor,
                failing,
                draft.wiredAs().number() != before.revision().number(),
                strict
                        && proposal.scrutiny().checks()
                        && observed.equals(Observed.NOTHING)
                        && (context.serving() || isDry()));
        this.servletsBefore = context.requests().servlets().keySet();
    }

    /**
     * Takes a proposal through every step.
     *
     * @param withheldFiles the watched files that are not live, each with the words that say so
     * @throws Rejection with the steps undone
     */
    static Outcome run(
            PipelineContext context,
            AtomicReference<LiveState> live,
            Proposal proposal,
            Observed observed,
            CallGates gates,
            FailingChecks failing,
            Map<Source, String> withheldFiles) {
        Change change;
        try {
            change = new Change(context, requireNonNull(live.get()), proposal, observed, gates, failing);
        } catch (IOException | RuntimeException | Error e) {
            if (!observed.writes().isEmpty()) {
                LiveState before = requireNonNull(live.get());
                new DeliverStep(
                                context,
                                before,
                                before.routes().settings(),
                                before.revision().beatenWrites(),
                                Set.of(),
                                gates)
                        .undo(new ExcusedFailures(before, proposal.mode(), Set.of(), observed, Map.of()));
            }
            throw rejection(e, context.secrets());
        }
        return change.run(withheldFiles, live::set);
    }

    private Outcome run(Map<Source, String> withheldFiles, Consumer<LiveState> goLive) {
        Outcome outcome;
        Revision next;
        Optional<Switch> news;
        try {
            stage(withheldFiles);
            if (is(Proposal.Mode.RESOLVE_ONLY)) {
                return end();
            }
            check();
            if (isDry()) {
                return endDryRun();
            }
            proposal.guard().run();
            deliver();
            tryOut();
            handOver();
            proposal.guard().run();
            outcome = result().outcome(false);
            news = outcome.recorded()
                    ? Optional.of(reach().asSwitch(
                                    proposal,
                                    outcome.revision(),
                                    draft.wiredAs().number(),
                                    servletsBefore,
                                    tried.passed()))
                    : Optional.empty();
            news.ifPresent(context.probations()::announce);
            next = commit(outcome);
        } catch (IOException | RuntimeException | Error e) {
            context.supervisor().retryWhileHeapIsFull(this::undo);
            throw rejection(e, context.secrets());
        }
        context.supervisor().retryWhileHeapIsFull(handover::finish);
        context.supervisor().retryWhileHeapIsFull(() -> switchOver(next, goLive));
        context.supervisor().retryWhileHeapIsFull(() -> open(news));
        context.supervisor().retryWhileHeapIsFull(() -> leases.end(before.routes(), routes));
        context.supervisor().retryWhileHeapIsFull(executor::retire);
        return outcome.on(probation);
    }

    private boolean isDry() {
        return proposal.mode().isDry();
    }

    private boolean is(Proposal.Mode mode) {
        return proposal.mode() == mode;
    }

    private Settings read() throws IOException {
        proposal.guard().run();
        proposal.edit().apply(draft);
        ReplacementChecks.replaceFormerLibraries(before.revision().content(), draft);
        draft.finish();
        observed.writes().keySet().forEach(draft::reread);
        Settings next = draft.settings(before.routes().settings(), writes);
        List<Fault> faults = new ArrayList<>();
        for (String pid : next.changed()) {
            Effective effective = next.of(pid);
            context.secrets().learn(pid, effective.flat().values());
            Set<String> pids =
                    Stream.concat(Stream.of(pid), effective.refers().stream()).collect(toSet());
            effective
                    .problems()
                    .forEach(problem -> faults.add(new Fault(problem.toString(), "", pids, false, effective.files())));
        }
        faults.addAll(
                ReplacementChecks.librariesNamedLikePlugins(before.revision().content(), draft.content()));
        if (!faults.isEmpty() && !is(Proposal.Mode.TOLERANT)) {
            throw new Rejection(faults);
        }
        return next;
    }

    private Plan plan() {
        Plan plan = Planner.plan(
                before.deployment(),
                new Target(
                        draft.content(),
                        mending(),
                        draft.retried(),
                        draft.started(),
                        isDry(),
                        context.safe(),
                        context.quarantine()::fault,
                        context.pluginBundles()::traits,
                        draft.placements(),
                        draft.wiredAs(),
                        new Target.Outside(
                                observed.settled(), observed.adopted().keySet(), spoilt())));
        return is(Proposal.Mode.RESOLVE_ONLY) ? plan.withoutStarts() : plan;
    }

    private Map<String, Set<String>> refused(Plan plan) {
        return Stream.concat(plan.restarts().stream(), plan.swaps().stream())
                .flatMap(id -> Stream.ofNullable(before.instances().get(id)))
                .distinct()
                .collect(toMap(instance -> instance.plugin().id(), context.delivery()::refusedBy));
    }

    /** Returns the changed PIDs. A failed plugin is not tried again for its own write, or it would be without end. */
    private Set<String> mending() {
        Set<String> pids = context.publisher().withStored(settings.changed());
        observed.writes().forEach((pid, now) -> {
            if (now.stream()
                    .filter(not(before.writes().getOrDefault(pid, List.of())::contains))
                    .allMatch(write -> before.failed().containsKey(write.writer()))) {
                pids.remove(pid);
            }
        });
        return pids;
    }

    /**
     * Returns the plugins to install anew: those that others have spoilt, those that hold classes of a jar that is gone,
     * and those to retry of which a part has failed.
     */
    private Set<String> spoilt() {
        Set<String> ids = new HashSet<>(observed.spoilt());
        ids.addAll(companions);
        before.instances().forEach((id, instance) -> {
            if (instance.wiring().borrowed().stream()
                    .anyMatch(lender -> lender.state().isRetired())) {
                ids.add(id);
            }
        });
        draft.started().stream()
                .filter(id -> !observed.isOthers(id)
                        && Stream.ofNullable(before.instances().get(id))
                                .anyMatch(instance ->
                                        !instance.services().failures().isEmpty()))
                .forEach(ids::add);
        return ids;
    }

    private void stage(Map<Source, String> withheldFiles) throws IOException {
        context.delivery()
                .postponeFirst(MissingSettings.rejected(settings, draft, withheldFiles).keySet().stream()
                        .filter(not(settings.pids()::contains))
                        .collect(toSet()));
        if (isDry()) {
            context.delivery().beginDryRun();
        }
        if (executor.plan().steps().stream()
                        .noneMatch(step -> step instanceof Step.Start || step instanceof Step.StandIn)
                && settings.changed().isEmpty()) {
            losses.foresee(before.takenOutBy(executor.plan()), false);
        }
        if (!executor.plan().steps().isEmpty()) {
            executor.run(
                    delivery::publish,
                    draft,
                    observed.adopted(),
                    settings,
                    MissingSettings.of(settings, draft, withheldFiles, before.revision()));
        }
        if (!isDry() && handover.bringsOffers()) {
            handover.begin();
        }
        // What may wait only for the handover is judged after it.
        if (!handover.bringsServices()) {
            executor.staged().forEach(one -> executor.rejectOrSetAside(executor.lostComponents(one)));
        }
    }

    private Outcome endDryRun() {
        losses.foresee();
        if (!handover.bringsServices() && executor.plan().steps().stream().noneMatch(Step.StandIn.class::isInstance)) {
            losses.verify(true);
        }
        if (tried.hasChecks(routes)) {
            tried.runDry(routes, reach(), handover.bringsOffers());
        }
        return end();
    }

    private Outcome end() {
        Outcome outcome = result().outcome(true);
        undo();
        return outcome;
    }

    private void check() {
        List<Fault> faults;
        do {
            executor.rereadServices();
            RoutingCheck check = new RoutingCheck(
                    before.routes(), settings, context.secrets(), context.home(), is(Proposal.Mode.TOLERANT), leases);
            routes = check.run(executor.running(), context.pluginTimeout());
            faults = new ArrayList<>(check.faults());
            for (String pid : affectedPids()) {
                for (PluginInstance instance : routes.untyped(pid)) {
                    if (!instance.isDormant()
                            && (instance.state().isStaged()
                                    || settings.changed().contains(pid))) {
                        faults.addAll(context.pluginBundles()
                                .watchdog()
                                .call(
                                        "read Metatype",
                                        () -> context.metatypes()
                                                .check(instance, pid, settings.of(pid), stored(instance, pid))));
                    }
                }
                context.secrets().learn(pid, settings.of(pid).flat().values());
            }
        } while (executor.rejectOrSetAside(faults));
    }

    /** Returns the values that a plugin has had in a revision. A start and a rollback bring no others. */
    private Map<String, Setting> stored(PluginInstance instance, String pid) {
        if (is(Proposal.Mode.TOLERANT)
                || draft.wiredAs().number() != before.revision().number()) {
            return settings.of(pid).flat();
        }
        return before.revision()
                        .content()
                        .plugins()
                        .containsKey(instance.plugin().id())
                ? before.routes().settings().of(pid).flat()
                : Map.of();
    }

    /** Returns the PIDs that have changed, or that a staged plugin reads. */
    private Set<String> affectedPids() {
        Set<String> pids = new HashSet<>(settings.changed());
        Set<String> read = executor.staged().stream()
                .flatMap(instance -> instance.services().pids().stream())
                .collect(toSet());
        if (!read.isEmpty()) {
            settings.pids().stream()
                    .filter(pid -> read.contains(Keys.declared(pid)))
                    .forEach(pids::add);
        }
        return pids;
    }

    private Reach reach() {
        return new Reach(context, before, routes, executor, result().changedPids());
    }

    private void deliver() {
        if (tried.hasChecks(routes)) {
            gates.closeBriefly(tried.exposed(routes, reach()));
        }
        toConsumers(delivery.toServicesAndComponents(executor, is(Proposal.Mode.TOLERANT)));
    }

    private void tryOut() {
        if (tried.hasChecks(routes)) {
            tried.runEarly(routes, reach());
        }
    }

    private void handOver() {
        Set<String> failed = Set.copyOf(executor.failed().keySet());
        context.calls().stage(routes);
        handover.begin();
        handover.verify();
        toConsumers(!failed.equals(executor.failed().keySet()));
        if (tried.hasChecks(routes)) {
            tried.runRest(routes, reach(), handover::advanceForChecks);
        }
    }

    private void toConsumers(boolean anySetAside) {
        boolean setAside = anySetAside;
        // New settings can make components come and go, and with them commands and consumers.
        do {
            if (setAside || routes.isStale()) {
                check();
            }
            setAside =
                    executor.rejectOrSetAside(context.delivery().toConsumers(routes, context.pluginTimeout(), false));
        } while (setAside);
    }

    private NextRevision result() {
        return new NextRevision(context, before, draft, routes, executor, observed, tried);
    }

    private Revision commit(Outcome outcome) throws IOException {
        Revision next = result().revision(outcome, proposal.origin());
        if (outcome.recorded() || (!context.safe() && !next.equals(before.revision()))) {
            // The revision no longer holds what 1.0.0 kept there for bundles.
            context.configurations().log().save();
            context.supervisor().retryWhileHeapIsFull(() -> context.journal().commit(next));
        }
        return next;
    }

    private void switchOver(Revision next, Consumer<LiveState> goLive) {
        executor.staged().stream()
                .map(PluginInstance::plugin)
                .filter(plugin -> draft.started().contains(plugin.id()))
                .forEach(context.quarantine()::release);
        context.pluginBundles().classPaths().settle(executor.instances(), next.content());
        executor.switchOver(() -> goLive.accept(new LiveState(
                next,
                routes.forRevision(next.number(), executor.idle()),
                executor.instances(),
                executor.failed(),
                writes)));
        delivery.switched();
    }

    /** Has calls counted for the new revision, and lets those go on that have waited for it. */
    private void open(Optional<Switch> news) {
        context.checks().switched(tried.results());
        probation = probation.or(() -> news.flatMap(context.probations()::switched));
        // A user of the new services may have other commands now, which the waiting calls must find.
        if (!routes.isStale()) {
            gates.open();
        }
    }

    private void undo() {
        handover.undo();
        executor.undo(handover.hasShown());
        if (!isDry()) {
            delivery.undo(executor.excuses());
        }
        leases.end(before.routes(), before.routes());
        executor.retireStaged();
    }

    private static RuntimeException rejection(Throwable cause, Secrets secrets) {
        if (cause instanceof Rejection rejection) {
            return new Rejection(rejection.faults().stream()
                    .map(fault -> fault.saying(secrets.scrub(fault.text())))
                    .toList());
        } else if (cause instanceof DamagedFileException) {
            return new Rejection(Fault.of(cause.getMessage() + "; see graft verify"));
        } else if (cause instanceof IOException || cause instanceof UncheckedIOException) {
            return new Rejection(Fault.of("it cannot be stored: " + PluginCode.reason(cause)));
        } else if (cause instanceof CallFailure failure) {
            return failure;
        }
        LoggerFactory.getLogger("graft").error("a change failed", cause);
        return new Rejection(Fault.of(secrets.scrub("Graft failed: " + PluginCode.reason(cause))));
    }
}
