package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Draft;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Plugin;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.revision.Revision;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Plan;
import java.io.IOException;
import java.time.Duration;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.slf4j.LoggerFactory;

/** The plugins' side of one change: which instances are to run after it, and how they get there and back. */
final class Roster {
    private static final int MOST_REREADS = 10;

    private final Parts parts;
    private final Live before;
    private final List<Instance> platform;
    private final Proposal.Mode mode;
    private final Gates gates;
    private final Map<String, Instance> instances;
    private final Map<String, Fault> failed;
    private final Set<String> excused = new HashSet<>();
    private final Set<String> stopped = new HashSet<>();
    private final Set<Instance> staged = new LinkedHashSet<>();
    private final Set<String> retried = new HashSet<>();
    private final Set<String> started = new HashSet<>();
    private Plan plan = new Plan(Set.of(), List.of());
    private List<Instance> stoppedFirst = List.of();

    Roster(Parts parts, Live before, List<Instance> platform, Proposal.Mode mode, Gates gates) {
        this.parts = parts;
        this.before = before;
        this.platform = platform;
        this.mode = mode;
        this.gates = gates;
        this.instances = new LinkedHashMap<>(before.instances());
        this.failed = new TreeMap<>(before.failed());
    }

    /** Installs and resolves the incoming plugins beside the live ones, and tells whether any plugin comes or goes. */
    boolean install(Draft draft, Set<String> changedPids) {
        Content old = before.revision().content();
        Content next = draft.content();
        stopped.addAll(next.stopped());
        retried.addAll(draft.retried());
        started.addAll(draft.started());
        if (parts.safe()) {
            stopped.addAll(next.plugins().keySet());
            stopped.removeIf(id -> started.contains(id) || (!next.stopped().contains(id) && isRunning(id)));
        }
        if (!parts.quarantine().isEmpty()) {
            before.running()
                    .flatMap(instance -> parts.quarantine().fault(instance.plugin()).stream())
                    .forEach(fault -> failed.putIfAbsent(fault.plugin(), fault));
        }
        Set<String> changedPlugins = old.pluginsDifferingIn(next);
        failed.keySet()
                .removeIf(id -> changedPlugins.contains(id) || draft.retried().contains(id));
        excused.addAll(failed.keySet());
        // A plugin that has failed is tried again with any change that may mend it, and cannot make that one fail.
        failed.values()
                .removeIf(fault -> fault.dependsOn(isUsed(fault.plugin()) ? Set.of() : changedPlugins, changedPids));
        Set<String> renewed = new HashSet<>();
        instances.forEach((id, instance) -> {
            boolean idle = instance.isHalted()
                    || (retried.contains(id)
                            && (instance.bundle().getState() != Bundle.ACTIVE
                                    || parts.quarantine()
                                            .fault(instance.plugin())
                                            .isPresent()));
            if (changedPlugins.contains(id) || (idle && !failed.containsKey(id) && !stopped.contains(id))) {
                renewed.add(id);
            }
        });
        plan = Plan.of(before.instances(), next, renewed, failed.keySet(), parts.container());
        plan.outgoing().forEach(instance -> instance.outgoing(true));
        instances.values().removeAll(plan.outgoing());
        // A name stays with the plugin that has it, so new versions come before new plugins.
        for (Plugin plugin : plan.incoming().stream()
                .sorted(Comparator.comparing(one -> !old.plugins().containsKey(one.id())))
                .toList()) {
            failed.remove(plugin.id());
            try {
                Instance instance = parts.container().install(plugin);
                if (plugin.equals(old.plugins().get(plugin.id()))) {
                    instance.prefer(before.revision().wires().getOrDefault(plugin.id(), Set.of()));
                }
                staged.add(instance);
                instances.put(plugin.id(), instance);
            } catch (Rejection e) {
                if (parts.container().watchdog().hasBlockers()) {
                    throw e;
                }
                judge(e.faults());
            }
        }
        if (!staged.isEmpty()) {
            judge(parts.container().resolve(staged));
            instances
                    .values()
                    .removeIf(instance ->
                            staged.contains(instance) && instance.bundle().getState() == Bundle.INSTALLED);
        }
        return isStaging();
    }

    private boolean isRunning(String id) {
        return before.instances().containsKey(id) && !before.routes().idle().contains(id);
    }

    /** Tells whether others are wired to a plugin, and so would be swapped with it on a mere hope. */
    private boolean isUsed(String id) {
        Instance instance = instances.get(id);
        return instance != null && !parts.container().dependents(instance, true).isEmpty();
    }

    Set<String> readByStaged() {
        Set<String> pids = new HashSet<>();
        for (Instance instance : staged) {
            pids.addAll(instance.services().untyped());
            instance.services().offers().forEach(offer -> pids.add(offer.name()));
        }
        return pids;
    }

    private boolean isStaging() {
        return !plan.outgoing().isEmpty() || !staged.isEmpty();
    }

    /** Stops the versions that cannot run beside their successors, while new calls to them wait. */
    void makeRoom() {
        stoppedFirst = plan.toStopFirst(staged);
        if (mode == Proposal.Mode.DRY_RUN) {
            return;
        }
        gates.close(stoppedFirst, "restart", mode == Proposal.Mode.TOLERANT);
        for (Instance instance : stoppedFirst) {
            instance.halt();
            String stuck = parts.container().stop(instance, parts.deadline());
            if (!stuck.isEmpty() && mode == Proposal.Mode.STRICT) {
                throw new Rejection(Fault.of(instance.plugin(), Set.of(), instance + " cannot stop: " + stuck));
            }
        }
    }

    void start(MissingSettings missing) throws IOException {
        for (Instance instance : Plan.providersFirst(staged)) {
            String id = instance.plugin().id();
            Instance old = before.instances().get(id);
            if (mode == Proposal.Mode.DRY_RUN && (instance.mustRestart() || stoppedFirst.contains(old))) {
                // It may take a port or a lock, so the running version, if any, stands in for it in the check.
                instances.compute(id, (same, unstarted) -> old);
            } else if (!stopped.contains(id) && !failed.containsKey(id)) {
                start(instance, missing);
            }
        }
        refresh();
        staged.forEach(instance -> missing.afterStart(instance).ifPresent(fault -> keepOut(fault, missing)));
        staged.forEach(instance -> judge(Succession.lostComponents(
                instance, before.instances().get(instance.plugin().id()))));
    }

    private void start(Instance instance, MissingSettings missing) throws IOException {
        Optional<Fault> barred =
                parts.quarantine().fault(instance.plugin()).filter(fault -> !started.contains(fault.plugin()));
        Optional<Fault> lacking = missing.beforeStart(instance);
        if (barred.isPresent()) {
            judge(List.of(barred.get()));
        } else if (lacking.isPresent()) {
            keepOut(lacking.get(), missing);
        } else {
            judge(parts.reader().start(instance, parts.deadline()));
        }
    }

    /** A new plugin that comes unasked for is not at fault for a rejected file: it is installed, and waits for that. */
    private void keepOut(Fault fault, MissingSettings missing) {
        if (missing.isNew().test(fault.plugin()) && !retried.contains(fault.plugin())) {
            excused.add(fault.plugin());
        }
        judge(List.of(fault));
    }

    /** Reads again the services of those plugins that have registered or withdrawn any. */
    void refresh() {
        for (int round = 0; round < MOST_REREADS && isDirty(); round++) {
            running().stream()
                    .filter(Instance::isDirty)
                    .forEach(instance -> judge(parts.reader().refresh(instance, parts.deadline())));
        }
    }

    private boolean isDirty() {
        return running().stream().anyMatch(Instance::isDirty);
    }

    /** Holds the calls of plugins whose components Declarative Services will make anew for these settings. */
    void pauseForComponents(Set<String> pids) {
        gates.close(
                running().stream()
                        .filter(instance -> instance.phase() == Instance.Phase.LIVE
                                && !instance.services().components().isEmpty())
                        .filter(instance -> instance.services()
                                .configuredBy(pids)
                                .anyMatch(component -> !component.modifiable()
                                        && component.lack().isEmpty()))
                        .toList(),
                "take settings in a component that has no @Modified method",
                mode == Proposal.Mode.TOLERANT);
    }

    List<Instance> running() {
        Stream<Instance> plugins = instances.entrySet().stream()
                .filter(entry -> !stopped.contains(entry.getKey()) && !failed.containsKey(entry.getKey()))
                .map(Map.Entry::getValue);
        return Stream.concat(platform.stream(), plugins).toList();
    }

    /**
     * Rejects the change for any fault that counts, and otherwise sets the plugins at fault aside. The faults of a
     * plugin that had failed before do not count. Tells whether any plugin was set aside.
     */
    boolean judge(List<Fault> faults) {
        if (faults.isEmpty()) {
            return false;
        }
        List<Fault> fatal = faults.stream()
                .filter(fault -> mode != Proposal.Mode.TOLERANT && !excused.contains(fault.plugin()))
                .toList();
        if (!fatal.isEmpty()) {
            throw new Rejection(fatal);
        }
        int known = failed.size();
        for (Fault fault : faults) {
            if (!fault.plugin().isEmpty() && !fault.plugin().equals("graft")) {
                failed.putIfAbsent(fault.plugin(), fault.saying(parts.secrets().scrub(fault.text())));
            }
        }
        staged.stream()
                .filter(instance -> failed.containsKey(instance.plugin().id()))
                .forEach(this::stopStaged);
        return failed.size() > known;
    }

    private void stopStaged(Instance instance) {
        if (!instance.isHalted()) {
            instance.halt();
            String stuck = parts.container().stop(instance, parts.deadline());
            if (!stuck.isEmpty()) {
                LoggerFactory.getLogger("graft").warn("{} cannot stop, and is abandoned: {}", instance, stuck);
            }
        }
    }

    /** Opens the staged instances to calls, has the routes switched, and lets the waiting calls go on to them. */
    void admit(Consumer<Map<String, Instance>> switchRoutes) {
        staged.stream()
                .filter(instance ->
                        instance.equals(instances.get(instance.plugin().id())))
                .forEach(instance -> instance.enter(Instance.Phase.LIVE));
        switchRoutes.accept(Collections.unmodifiableMap(instances));
        staged.stream()
                .map(Instance::plugin)
                .filter(plugin -> started.contains(plugin.id()))
                .forEach(parts.quarantine()::release);
        gates.open();
    }

    void retire() {
        Set<Instance> leaving = new HashSet<>(plan.outgoing());
        staged.stream()
                .filter(instance -> instance.phase() == Instance.Phase.STAGED)
                .forEach(leaving::add);
        Set<Instance> setAside = failed.keySet().stream()
                .flatMap(id -> Stream.ofNullable(instances.get(id)))
                .filter(instance -> !instance.isHalted())
                .collect(toSet());
        leaving.addAll(setAside);
        parts.retirement()
                .retire(leaving, setAside::contains, parts.limits().get().drainTimeout(), parts.deadline());
    }

    /** Takes the staged instances out again. Any that were stopped for them stay halted until a repair. */
    void undo() {
        Plan.dependentsFirst(staged).forEach(this::stopStaged);
        staged.forEach(instance -> instance.enter(Instance.Phase.GONE));
        plan.outgoing().forEach(instance -> instance.outgoing(false));
        parts.retirement().retire(staged, instance -> false, Duration.ZERO, parts.deadline());
    }

    /** Halts the live plugins at fault and holds their calls, so that a repair starts them anew. */
    void giveUpOn(List<Fault> faults) {
        List<Instance> lost = faults.stream()
                .flatMap(fault -> Stream.ofNullable(before.instances().get(fault.plugin())))
                .distinct()
                .toList();
        gates.hold(lost);
        lost.forEach(Instance::halt);
    }

    /** Returns the ids of the plugins that each is wired to. */
    Map<String, Set<String>> wires() {
        Map<String, Set<String>> wires = new TreeMap<>(before.revision().wires());
        wires.keySet().removeIf(id -> !instances.containsKey(id) && !failed.containsKey(id));
        for (Instance instance : staged) {
            wires.put(
                    instance.plugin().id(),
                    parts.container().providers(instance).stream()
                            .map(provider -> provider.plugin().id())
                            .collect(toSet()));
        }
        wires.values().removeIf(Set::isEmpty);
        return wires;
    }

    /** Returns the PIDs besides its own name that each plugin reads, or read when it last ran. */
    Map<String, Set<String>> reads(Content next) {
        Map<String, Set<String>> reads = new TreeMap<>(before.revision().reads());
        for (Instance instance : running()) {
            if (!instance.isPlatform()
                    && !instance.services().equals(before.routes().basis().get(instance))) {
                Set<String> pids = instance.services().pids();
                pids.remove(instance.plugin().id());
                reads.compute(
                        instance.plugin().id(), (id, old) -> pids.isEmpty() ? null : pids.equals(old) ? old : pids);
            }
        }
        reads.keySet().retainAll(next.plugins().keySet());
        return reads;
    }

    /** Returns the ids of the plugins that were set aside as they came, and have not run since. */
    Set<String> neverRan(Content next) {
        Revision old = before.revision();
        return idle().stream()
                .filter(id -> next.plugins().containsKey(id))
                .filter(id -> old.neverRan().contains(id)
                        || (failed.containsKey(id) && !old.content().plugins().containsKey(id)))
                .collect(toSet());
    }

    Map<String, Fault> failed() {
        return Collections.unmodifiableMap(failed);
    }

    SortedSet<String> idle() {
        SortedSet<String> ids = new TreeSet<>(stopped);
        ids.addAll(failed.keySet());
        return ids;
    }

    List<String> restarts() {
        return replaced(true);
    }

    List<String> swaps() {
        return replaced(false);
    }

    private List<String> replaced(boolean first) {
        Set<String> incoming = plan.incoming().stream().map(Plugin::id).collect(toSet());
        return plan.outgoing().stream()
                .filter(instance ->
                        incoming.contains(instance.plugin().id()) && stoppedFirst.contains(instance) == first)
                .map(instance -> instance.plugin().name())
                .sorted()
                .toList();
    }
}
