package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.plan.Plan;
import dev.graft.runtime.plan.Step;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StartOrder;
import dev.graft.runtime.staging.ExtenderCheck;
import dev.graft.settings.layers.Settings;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;

/** Carries a plan out on the framework and undoes it again, and knows meanwhile which instances are to run. */
final class PlanExecutor {
    private static final int MOST_REREADS = 10;

    private final PipelineContext context;
    private final LiveState before;
    private final Proposal.Mode mode;
    private final CallGates gates;
    private final Plan plan;
    private final ExcusedFailures excuses;
    private final Deque<Step> begun = new ArrayDeque<>();
    private final Map<String, PluginInstance> staged = new LinkedHashMap<>();
    private final Map<String, PluginInstance> instances;
    private final Map<String, Fault> failed;
    private final Set<String> adopted = new HashSet<>();

    private boolean resumed;

    PlanExecutor(
            PipelineContext context,
            LiveState before,
            Proposal.Mode mode,
            CallGates gates,
            Plan plan,
            ExcusedFailures excuses) {
        this.excuses = excuses;
        this.context = context;
        this.before = before;
        this.mode = mode;
        this.gates = gates;
        this.plan = plan;
        this.resumed = plan.steps().isEmpty();
        this.instances = new LinkedHashMap<>(before.instances());
        this.failed = new TreeMap<>(plan.failed());
    }

    /**
     * Takes the plan's steps. If one throws, {@link #undo} takes back as much as has been done.
     *
     * @param bundles by id, the bundles for the steps that adopt one
     */
    void run(Runnable publish, Draft draft, Map<String, Bundle> bundles, Settings settings, MissingSettings missing)
            throws IOException {
        context.views().begin();
        adopted.addAll(bundles.keySet());
        Map<String, Placement> placements = draft.placements();
        for (Step step : plan.steps()) {
            begun.push(step);
            if (step instanceof Step.TakeOut out) {
                requireNonNull(instances.remove(out.id())).enter(VersionState.Event.TAKE_OUT);
                context.views().takeOut(live(out.id()));
            } else if (step instanceof Step.Install install) {
                install(install, draft);
            } else if (step instanceof Step.Adopt adopt) {
                String id = adopt.plugin().id();
                stage(
                        context.pluginBundles().adopt(adopt.plugin(), requireNonNull(bundles.get(id))),
                        placements.getOrDefault(id, Placement.NONE));
            } else if (step instanceof Step.Resolve) {
                List<PluginInstance> installed = staged.values().stream()
                        .filter(one -> !adopted.contains(one.plugin().id()))
                        .toList();
                rejectOrSetAside(context.pluginBundles().resolve(installed));
                installed.stream()
                        .filter(one -> one.bundle().getState() == Bundle.INSTALLED)
                        .forEach(one -> instances.remove(one.plugin().id()));
            } else if (step instanceof Step.Stop stop) {
                stop(StartOrder.reversed(stop.ids().stream().map(this::live).toList()));
            } else if (step instanceof Step.Publish) {
                publish.run();
            } else if (step instanceof Step.StandIn standIn) {
                instances.compute(
                        standIn.id(), (id, unstarted) -> before.instances().get(id));
            } else if (step instanceof Step.Refuse refuse) {
                rejectOrSetAside(List.of(refuse.fault()));
            } else if (step instanceof Step.Start start) {
                context.pluginBundles().classPaths().stage(instances, draft.content());
                int level = Placement.level(placements, Placement.FRAMEWORK);
                if (level > Placement.level(before.revision().placements(), Placement.FRAMEWORK)) {
                    context.pluginBundles().raiseStartLevel(level);
                }
                start(start.ids(), settings, missing);
            }
        }
    }

    /**
     * Takes the steps back, the last first. A version that was stopped cannot start again: its calls stay held, and a
     * repair installs it anew. Settings are brought back by {@link DeliverStep#undo}.
     *
     * @param shown whether live plugins have seen the staged versions' services
     */
    void undo(boolean shown) {
        // Calls may be in what live plugins have got of them. Those of a version that must restart are being held.
        boolean inUse = shown
                || staged.values().stream()
                        .anyMatch(one -> one.usage().consumers().stream()
                                .anyMatch(user -> user.state().isLive()));
        for (Step step : begun) {
            if (step instanceof Step.Start) {
                StartOrder.reversed(staged.values()).stream()
                        .filter(one -> !inUse
                                || one.needs().stream()
                                        .anyMatch(needed -> needed.state().isStaged() && needed.mustRestart()))
                        .forEach(this::stopStaged);
            } else if (step instanceof Step.Install install) {
                Optional.ofNullable(staged.get(install.plugin().id())).ifPresent(one -> {
                    context.views().reject(one);
                    one.reject();
                });
            } else if (step instanceof Step.Adopt adopt) {
                Optional.ofNullable(staged.get(adopt.plugin().id()))
                        .ifPresent(one -> one.enter(VersionState.Event.REMOVE));
            } else if (step instanceof Step.TakeOut out) {
                live(out.id()).enter(VersionState.Event.KEEP);
                context.views().keep(live(out.id()));
            }
        }
    }

    /** Takes out the staged versions of a change that has been undone. */
    void retireStaged() {
        context.retirement()
                .retire(
                        staged.values(),
                        instance -> false,
                        context.settings().get().drainTimeout(),
                        context.pluginTimeout());
    }

    private PluginInstance live(String id) {
        return requireNonNull(before.instances().get(id));
    }

    private void stage(PluginInstance instance, Placement placement) {
        instance.order(placement.order());
        staged.put(instance.plugin().id(), instance);
        instances.put(instance.plugin().id(), instance);
    }

    private void install(Step.Install step, Draft draft) {
        try {
            String id = step.plugin().id();
            Placement placement = draft.placements().getOrDefault(id, Placement.NONE);
            // Only a newcomer takes the framework's initial start level.
            int least = before.revision().content().plugins().containsKey(id) ? 1 : 0;
            int level = placement.startLevel() > 0
                    ? placement.startLevel()
                    : Math.max(least, Placement.level(draft.placements(), Placement.INITIAL));
            PluginInstance instance = context.pluginBundles().install(step.plugin(), placement.atLevel(level));
            instance.wiring()
                    .prefer(
                            step.wires(),
                            step.plugin()
                                    .equals(draft.wiredAs().content().plugins().get(id)));
            stage(instance, placement);
            context.views().stage(instance);
            Optional.ofNullable(before.instances().get(id)).ifPresent(old -> {
                context.runner().noteUse(old, instance);
                instance.onceSupplied().addAll(old.onceSupplied());
            });
        } catch (Rejection e) {
            if (context.pluginBundles().watchdog().hasBlockers()) {
                throw e;
            }
            rejectOrSetAside(e.faults());
        }
    }

    private void stop(List<PluginInstance> exclusive) {
        gates.close(exclusive, "restart", mode == Proposal.Mode.TOLERANT);
        gates.pauseUsersOf(exclusive);
        for (PluginInstance instance : exclusive) {
            instance.enter(VersionState.Event.HALT);
            String stuck = context.pluginBundles().stop(instance, context.pluginTimeout());
            if (!stuck.isEmpty() && mode == Proposal.Mode.STRICT) {
                throw new Rejection(Fault.of(instance.plugin(), Set.of(), instance + " cannot stop: " + stuck));
            }
        }
    }

    private void start(Set<String> ids, Settings settings, MissingSettings missing) throws IOException {
        context.publisher().ensureRunning();
        context.delivery().hideFromStarting(missing::lacks);
        List<PluginInstance> starting = context.dormancy()
                .select(
                        StartOrder.of(staged.values()).stream()
                                .filter(instance ->
                                        ids.contains(instance.plugin().id()))
                                .toList(),
                        instances.values(),
                        settings);
        starting.stream()
                .filter(instance -> !failed.containsKey(instance.plugin().id()))
                .forEach(instance -> rejectOrSetAside(context.runner().loadDrivers(instance, context.pluginTimeout())));
        try (ExtenderCheck.Trial extended = context.extenders().begin(starting)) {
            for (PluginInstance instance : starting) {
                if (!failed.containsKey(instance.plugin().id())) {
                    missing.beforeStart(instance)
                            .ifPresentOrElse(
                                    fault -> keepOut(fault, missing),
                                    () -> rejectOrSetAside(
                                            context.runner().start(instance, excuses, context.pluginTimeout())));
                }
            }
            context.delivery().settle();
            // What has run before with a failed container starts all the same, and that is among the problems.
            if (mode == Proposal.Mode.TOLERANT) {
                extended.listen();
            } else {
                rejectOrSetAside(extended.faults(context.pluginTimeout()).stream()
                        .filter(fault -> !hadFailedContainer(fault.plugin()))
                        .toList());
            }
        }
        rereadWaiting();
        staged.values().forEach(instance -> missing.afterStart(instance).ifPresent(fault -> keepOut(fault, missing)));
    }

    /** Returns the faults of a staged version that lacks commands, strategies or consumers of its predecessor. */
    List<Fault> lostComponents(PluginInstance instance) {
        return ReplacementChecks.lostComponents(
                instance,
                before.routes()
                        .basis()
                        .get(before.instances().getOrDefault(instance.plugin().id(), instance)));
    }

    private boolean hadFailedContainer(String id) {
        PluginInstance old = before.instances().get(id);
        return old != null
                && requireNonNull(staged.get(id)).wiring().wasCheckedBefore()
                && context.extenders().hasFailed(old);
    }

    private void keepOut(Fault fault, MissingSettings missing) {
        if (missing.mayWait(fault.plugin())) {
            setAside(List.of(fault));
        } else {
            rejectOrSetAside(List.of(fault));
        }
    }

    /** Reads again the services of those plugins that have registered or withdrawn any. */
    void rereadServices() {
        // One that has lost a provider for the moment counts as it was, until it has had the next.
        Predicate<PluginInstance> due = one -> one.isDirty() && (resumed || !gates.isPaused(one));
        for (int round = 0; round < MOST_REREADS && running().stream().anyMatch(due); round++) {
            running().stream()
                    .filter(due)
                    .forEach(instance ->
                            rejectOrSetAside(context.runner().refresh(instance, excuses, context.pluginTimeout())));
        }
    }

    /** Does the same, and for the staged versions with a component that waits, since no event tells when that has come up. */
    void rereadWaiting() {
        arriving().stream()
                .filter(one -> one.services().unsatisfied().anyMatch(reference -> !reference.isWhileLive()))
                .forEach(one -> one.dirty(true));
        rereadServices();
    }

    /** Reads the users of the stopped versions too from now on. */
    void resume() {
        resumed = true;
        rereadWaiting();
    }

    /** Rejects the change for any fault that counts, and otherwise tells whether a plugin was set aside. */
    boolean rejectOrSetAside(List<Fault> found) {
        // A dormant plugin is judged when it starts.
        List<Fault> faults = found.stream()
                .filter(fault ->
                        Stream.ofNullable(instances.get(fault.plugin())).noneMatch(PluginInstance::isDormant))
                .toList();
        List<Fault> fatal = faults.stream()
                .filter(fault ->
                        mode != Proposal.Mode.TOLERANT && !plan.excused().contains(fault.plugin()))
                .toList();
        if (!fatal.isEmpty()) {
            throw new Rejection(fatal);
        }
        return setAside(faults);
    }

    private boolean setAside(List<Fault> faults) {
        int known = failed.size();
        for (Fault fault : faults) {
            if (!fault.plugin().isEmpty() && !fault.plugin().equals("graft")) {
                failed.putIfAbsent(
                        fault.plugin(), fault.saying(context.secrets().scrub(fault.text())));
                Optional.ofNullable(staged.get(fault.plugin())).ifPresent(this::stopStaged);
            }
        }
        return failed.size() > known;
    }

    private void stopStaged(PluginInstance instance) {
        if (!instance.isHalted()) {
            instance.enter(VersionState.Event.HALT);
            context.pluginBundles().stopOrAbandon(instance, context.pluginTimeout());
        }
    }

    /** Opens the staged instances to calls, and has the routes switched. */
    void switchOver(Runnable switchRoutes) {
        instances.values().forEach(instance -> instance.enter(VersionState.Event.SWITCH));
        if (plan.steps().stream().anyMatch(Step.Adopt.class::isInstance)) {
            // Those that are wired to an adopted bundle know it as another instance.
            instances.values().forEach(each -> each.wiring().rewired());
            instances.values().forEach(each -> each.wiring().resolved());
        }
        switchRoutes.run();
        outgoing().forEach(instance -> instance.enter(VersionState.Event.SWITCH));
    }

    /** Returns the versions that it has installed itself. */
    List<PluginInstance> installed() {
        return staged.values().stream()
                .filter(one -> !adopted.contains(one.plugin().id()))
                .toList();
    }

    /** Returns those of them that have not failed. */
    List<PluginInstance> arriving() {
        return installed().stream().filter(one -> !one.isHalted()).toList();
    }

    /** Returns the live plugins that run on. */
    List<PluginInstance> staying() {
        return running().stream()
                .filter(one -> one.state() == VersionState.LIVE && !one.isPlatform())
                .toList();
    }

    /** Returns the versions that it takes out and that still run. */
    List<PluginInstance> leaving() {
        return outgoing()
                .filter(one ->
                        !one.isHalted() && one.equals(context.pluginBundles().of(one.bundle())))
                .toList();
    }

    private Stream<PluginInstance> outgoing() {
        return begun.stream().filter(Step.TakeOut.class::isInstance).map(step -> live(((Step.TakeOut) step).id()));
    }

    /** Takes out the old versions and those that did not resolve, and stops the live ones that were set aside. */
    void retire() {
        List<PluginInstance> leaving = Stream.of(
                        outgoing(),
                        staged.values().stream()
                                .filter(instance -> instance.state().isStaged()),
                        failed.keySet().stream()
                                .flatMap(id -> Stream.ofNullable(instances.get(id)))
                                .filter(instance -> !instance.isHalted()))
                .flatMap(Function.identity())
                .toList();
        context.retirement()
                .retire(
                        leaving,
                        instance -> instance.state().isLive(),
                        context.settings().get().drainTimeout(),
                        context.pluginTimeout());
        Set<String> locations = staged.values().stream()
                .map(instance -> instance.bundle().getLocation())
                .collect(toSet());
        outgoing()
                .filter(old -> !old.plugin().library()
                        && !locations.contains(old.bundle().getLocation()))
                .forEach(context.publisher()::unbind);
    }

    /** Returns the instances that run if the change goes live as it stands, the platform's own first. */
    List<PluginInstance> running() {
        Stream<PluginInstance> plugins = instances.entrySet().stream()
                .filter(entry -> !plan.stopped().contains(entry.getKey()) && !failed.containsKey(entry.getKey()))
                .map(Map.Entry::getValue);
        return Stream.concat(context.pluginBundles().platform().stream(), plugins)
                .toList();
    }

    ExcusedFailures excuses() {
        return excuses;
    }

    Plan plan() {
        return plan;
    }

    Collection<PluginInstance> staged() {
        return staged.values();
    }

    Map<String, PluginInstance> instances() {
        return Collections.unmodifiableMap(instances);
    }

    Map<String, Fault> failed() {
        return Collections.unmodifiableMap(failed);
    }

    /** Returns the ids of the plugins that are stopped or have failed. */
    SortedSet<String> idle() {
        SortedSet<String> ids = new TreeSet<>(plan.stopped());
        ids.addAll(failed.keySet());
        return ids;
    }
}
