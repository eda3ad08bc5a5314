package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.ComponentReference;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StartOrder;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.requests.ServletRequests;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.runtime.services.NeededServices;
import dev.graft.runtime.services.ServiceViews;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.time.Duration;
import java.util.ArrayList;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Queue;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentLinkedQueue;
import java.util.stream.Stream;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;
import org.slf4j.LoggerFactory;

/**
 * Moves the plugins that stay from the services of the leaving versions to those of the arriving ones. Those that can
 * fail at it move before the change is stored, so that they can reject it. All others move after that, and so never see a
 * version that is rejected.
 */
final class Handover {

    // ServiceTracker.getService gives null to a thread that is filling its cache just as the service goes.
    private static final Duration SETTLING = Duration.ofMillis(5);

    private final PipelineContext context;
    private final ServiceViews views;
    private final PlanExecutor executor;
    private final CallGates gates;
    private final boolean strict;
    private final ServiceLosses losses;
    private final Set<PluginInstance> advanced = new LinkedHashSet<>();
    private boolean begun;

    Handover(PipelineContext context, PlanExecutor executor, CallGates gates, ServiceLosses losses, boolean strict) {
        this.losses = losses;
        this.context = context;
        this.views = context.views();
        this.executor = executor;
        this.gates = gates;
        this.strict = strict;
    }

    /** Tells whether services of the arriving versions come only with it, since they are offered only while live. */
    boolean bringsServices() {
        return !begun
                && executor.arriving().stream().anyMatch(one -> one.services().providesWhileLive());
    }

    /** Tells whether commands, strategies or consumers of the arriving versions come only with it, so that the check needs it first. */
    boolean bringsOffers() {
        boolean servicesCome = bringsServices() || executor.staying().stream().anyMatch(gates::isPaused);
        return executor.arriving().stream()
                .flatMap(one -> one.services().components().stream())
                .anyMatch(component -> component.offer()
                        && (component.isWhileLive()
                                || (servicesCome
                                        && component.references().stream()
                                                .anyMatch(reference -> !reference.satisfied()))));
    }

    /** Takes the part that can reject the change, once. */
    void begin() {
        if (begun || executor.plan().steps().isEmpty()) {
            return;
        }
        begun = true;
        gates.withdrawals().watch(true);
        losses.foresee();
        List<ServiceReference<?>> going = ServiceViews.services(executor.leaving());
        passCondition();
        List<ServiceReference<?>> coming = ServiceViews.services(executor.arriving());
        List<PluginInstance> staying = executor.staying();
        List<PluginInstance> disturbed = staying.stream()
                .filter(user -> NeededServices.isDisturbed(user, coming, going))
                .toList();
        gates.close(disturbed, "take the services of other versions", !strict);
        advance(staying.stream()
                .filter(user -> disturbed.contains(user) || awaits(user, coming))
                .toList());
        if (Stream.concat(coming.stream(), going.stream()).anyMatch(WhiteboardServices::isForServlets)) {
            moveWhiteboards(staying, coming);
        }
        executor.resume();
        if (executor.arriving().stream()
                        .anyMatch(one -> !executor.lostComponents(one).isEmpty())
                || !losses.found().isEmpty()) {
            // One that has lost a provider may pass a service of its own on once it has the next.
            advance(staying.stream().filter(gates::isPaused).toList());
            Task.poll(
                    () -> losses.found().isEmpty()
                            && executor.arriving().stream()
                                    .allMatch(
                                            one -> executor.lostComponents(one).isEmpty()),
                    ServiceLosses.PATIENCE);
        }
        executor.arriving().forEach(one -> executor.rejectOrSetAside(executor.lostComponents(one)));
    }

    /** Tells whether a component waits for one of the services, and is either an offer or has just lost its provider. */
    private boolean awaits(PluginInstance user, List<ServiceReference<?>> coming) {
        return user.services().components().stream()
                .anyMatch(component -> component.references().stream()
                        .anyMatch(reference -> reference.mandatory()
                                && (gates.isPaused(user) || (component.offer() && !reference.satisfied()))
                                && coming.stream().anyMatch(reference::matches)));
    }

    private void passCondition() {
        List<PluginInstance> providers = executor.leaving().stream()
                .filter(one -> one.services().providesWhileLive())
                .toList();
        gates.close(providers, "deactivate a component that runs only while it is live", !strict);
        gates.pauseUsersOf(providers);
        for (PluginInstance one : executor.leaving()) {
            if (isWhileLive(one)) {
                executor.rejectOrSetAside(tell(
                        List.of(one),
                        "cannot stop",
                        (any, component) -> true,
                        () -> views.tell(views.condition(List.of(one), false))));
            }
        }
        for (PluginInstance one : StartOrder.of(executor.arriving())) {
            if (isWhileLive(one) && context.dormancy().goesLive(one)) {
                executor.rejectOrSetAside(tell(
                        List.of(one),
                        "cannot start",
                        executor.excuses(),
                        () -> views.tell(views.condition(List.of(one), true))));
            }
        }
    }

    private static boolean isWhileLive(PluginInstance instance) {
        return instance.services().references().anyMatch(ComponentReference::isWhileLive);
    }

    private void moveWhiteboards(List<PluginInstance> staying, List<ServiceReference<?>> coming) {
        List<PluginInstance> whiteboards = staying.stream()
                .filter(one -> context.requests().whiteboard(one.bundle()).isPresent())
                .toList();
        Set<PluginInstance> leaving =
                executor.leaving().stream().filter(context.requests()::serves).collect(toSet());
        gates.close(leaving, "hand its servlets over", !strict, call -> ServletRequests.outlasts(call, leaving));
        gates.hold(
                executor.arriving().stream().filter(context.requests()::serves).toList());
        advance(whiteboards);
        checkServlets(coming, "cannot start");
    }

    /** Rejects the change if a whiteboard has failed to initialise one of some services. */
    private void checkServlets(List<ServiceReference<?>> services, String failureWords) {
        if (!strict || services.isEmpty()) {
            return;
        }
        for (PluginInstance one : executor.staying().stream()
                .filter(one -> context.requests().whiteboard(one.bundle()).isPresent())
                .toList()) {
            Map<ServiceReference<?>, String> failures = new ConcurrentHashMap<>();
            context.pluginBundles()
                    .watchdog()
                    .run(
                            "ask " + one + " for its servlets",
                            () -> context.requests()
                                    .whiteboard(one.bundle())
                                    .ifPresent(whiteboard ->
                                            Task.attempt(() -> failures.putAll(whiteboard.failures(services)))));
            failures.forEach((service, kind) -> Optional.ofNullable(
                            context.pluginBundles().of(service.getBundle()))
                    .ifPresent(owner -> executor.rejectOrSetAside(List.of(Fault.of(
                            owner.plugin(),
                            owner.services().pids(),
                            "%s %s: %s has failed to initialise its %s; the log has the cause"
                                    .formatted(owner, failureWords, one, kind))))));
        }
    }

    private void advance(List<PluginInstance> users) {
        List<PluginInstance> more = users.stream().filter(advanced::add).toList();
        if (!more.isEmpty()) {
            executor.rejectOrSetAside(tell(
                    more,
                    "cannot take the new services",
                    executor.excuses(),
                    () -> views.advance(more, executor.arriving(), executor.leaving())));
        }
    }

    private List<Fault> tell(
            List<PluginInstance> whom, String failureWords, PluginRunner.Excuses excuses, Task.Code code) {
        // Components of other plugins may come and go with theirs.
        List<Fault> faults = context.runner().after(whom, failureWords, code, excuses, context.pluginTimeout());
        executor.staying().stream()
                .filter(user -> !whom.contains(user) && gates.isPaused(user))
                .forEach(user -> user.dirty(true));
        return faults;
    }

    /** Rejects the change if a component that worked has lost a service by it, or a servlet fails on its settings. */
    void verify() {
        checkServlets(gates.withdrawals().takeServlets(), "refuses its settings");
        losses.verify(!begun);
    }

    /** Moves some plugins on for the sake of smoke checks, and holds their other calls. */
    void advanceForChecks(List<PluginInstance> users) {
        gates.closeBriefly(users);
        advance(users);
    }

    /** Tells whether a live plugin has seen the arriving versions. */
    boolean hasShown() {
        return !advanced.isEmpty();
    }

    /** Moves all others, once the change is stored. */
    void finish() {
        if (!begun) {
            return;
        }
        List<PluginInstance> leaving = executor.leaving();
        // A user has the services of both versions for a moment, which no call should see.
        Set<PluginInstance> holders = views.holders(ServiceViews.services(leaving));
        gates.closeBriefly(holders.stream()
                .filter(user -> user.state() == VersionState.LIVE && !advanced.contains(user))
                .toList());
        List<ServiceEvent> notices = new ArrayList<>(views.condition(leaving, false));
        notices.addAll(views.switchOver(advanced, executor.installed(), leaving));
        notices.addAll(views.condition(
                executor.installed().stream()
                        .filter(context.dormancy()::goesLive)
                        .toList(),
                true));
        Queue<ServiceEvent> left = new ConcurrentLinkedQueue<>(notices);
        // A listener that hangs is cut off, and the others must still be told.
        for (int tries = 0; tries < 3 && !left.isEmpty(); tries++) {
            List<ServiceEvent> round = List.copyOf(left);
            insist(() -> {
                boolean justCame = false;
                for (ServiceEvent notice : round) {
                    if (justCame && notice.getType() == ServiceEvent.UNREGISTERING && !holders.isEmpty()) {
                        Thread.sleep(SETTLING.toMillis());
                    }
                    justCame = notice.getType() == ServiceEvent.REGISTERED;
                    if (left.contains(notice)) {
                        views.tell(List.of(notice));
                        left.remove(notice);
                    }
                }
            });
        }
        executor.arriving().stream()
                .filter(one -> one.services().unsatisfied().anyMatch(reference -> !reference.isWhileLive()))
                .forEach(context.runner()::suspect);
        NeededServices.users(notices, executor.staying())
                .filter(user -> !advanced.contains(user))
                .forEach(user -> user.dirty(true));
    }

    /** Moves back those that have moved, and gives the leaving versions their condition again. */
    void undo() {
        if (!begun) {
            return;
        }
        insist(() -> views.tell(views.condition(executor.arriving(), false)));
        insist(() -> views.tell(views.condition(executor.leaving(), true)));
        insist(() -> views.retreat(advanced, executor.arriving(), executor.leaving()));
        Stream.concat(advanced.stream(), executor.leaving().stream()).forEach(one -> one.dirty(true));
    }

    private void insist(Task.Code code) {
        try {
            context.pluginBundles().watchdog().run("hand services over", () -> Task.attempt(code));
        } catch (Rejection e) {
            LoggerFactory.getLogger("graft").warn(e.reason());
        }
    }
}
