package dev.graft.runtime.plan;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.mapping;
import static java.util.stream.Collectors.partitioningBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Revision;
import java.util.ArrayList;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.Predicate;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Decides what a change does to the plugins. It touches nothing, so it is tested without a framework. */
public final class Planner {
    private final Deployment live;
    private final Target target;
    private final Map<String, Plugin> next;
    private final Set<String> changed;

    private Planner(Deployment live, Target target) {
        this.live = live;
        this.target = target;
        this.next = target.content().plugins();
        this.changed = live.revision().content().pluginsDifferingIn(target.content());
    }

    public static Plan plan(Deployment live, Target target) {
        return new Planner(live, target).plan();
    }

    private Plan plan() {
        Set<String> stopped = stopped();
        Map<String, Fault> failed = failedBefore();
        Set<String> excused = Set.copyOf(failed.keySet());
        // One that others are wired to is not tried for another plugin's sake, as those would be swapped on a mere
        // hope.
        failed.values()
                .removeIf(fault -> fault.dependsOn(
                        live.users(fault.plugin(), true).findAny().isPresent() ? Set.of() : changed,
                        target.changedPids()));
        Set<String> outgoing = outgoing(id -> !failed.containsKey(id) && !stopped.contains(id), failed.keySet());
        List<Plugin> incoming = incoming(outgoing, failed.keySet());
        incoming.forEach(plugin -> failed.remove(plugin.id()));
        Set<String> stopFirst = toStopFirst(outgoing, incoming);
        Map<Boolean, List<String>> replaced = incoming.stream()
                .filter(plugin -> outgoing.contains(plugin.id()))
                .sorted(Comparator.comparing(Plugin::name))
                .collect(partitioningBy(plugin -> stopFirst.contains(plugin.id()), mapping(Plugin::name, toList())));
        return new Plan(
                outgoing.isEmpty() && incoming.isEmpty() ? List.of() : steps(outgoing, incoming, stopFirst, stopped),
                stopped,
                failed,
                excused,
                requireNonNull(replaced.get(true)),
                requireNonNull(replaced.get(false)));
    }

    private Set<String> stopped() {
        Set<String> stopped = new HashSet<>(target.content().stopped());
        next.keySet().stream()
                .filter(id -> target.safe() && !target.started().contains(id))
                .filter(id ->
                        !live.versions().containsKey(id) || !live.version(id).running())
                .forEach(stopped::add);
        return stopped;
    }

    /** Returns the failures that this change does not answer for. A running plugin in quarantine is one from now on. */
    private Map<String, Fault> failedBefore() {
        Map<String, Fault> failed = new TreeMap<>(live.failed());
        live.versions()
                .forEach((id, version) -> target.quarantine()
                        .apply(version.plugin())
                        .filter(fault -> version.running())
                        .ifPresent(fault -> failed.putIfAbsent(id, fault)));
        failed.keySet().removeIf(id -> changed.contains(id) || target.retried().contains(id));
        return failed;
    }

    /** Returns the live versions that change or must start anew, and all that are wired to those. */
    private Set<String> outgoing(Predicate<String> shouldRun, Set<String> failed) {
        Set<String> roots = new HashSet<>();
        live.versions().forEach((id, version) -> {
            boolean idle = version.state().isHalted()
                    || (target.retried().contains(id)
                            && (!version.running()
                                    || target.quarantine()
                                            .apply(version.plugin())
                                            .isPresent()));
            if (target.outside().spoilt().contains(id)
                    || (!target.outside().settled().contains(id)
                            && (changed.contains(id) || (idle && shouldRun.test(id)) || mustMoveBack(version)))) {
                roots.add(id);
            }
        });
        // A host takes its fragments in when it resolves, so it is installed anew when one comes or goes.
        Set<String> hosts = Stream.concat(
                        roots.stream().map(id -> live.version(id).traits()),
                        next.values().stream()
                                .filter(plugin -> plugin.library()
                                        && !live.versions().isEmpty()
                                        && isMissing(plugin, failed)
                                        && !isAdopted(plugin))
                                .map(target.traits()))
                .map(SwapTraits::host)
                .collect(toSet());
        live.versions().keySet().stream()
                .filter(id -> hosts.contains(live.version(id).plugin().name()))
                .forEach(roots::add);
        // A plugin that can do without a removed one keeps running, on the classes that it has.
        return Deployment.closure(
                roots, id -> target.outside().settled().contains(id) ? Stream.empty() : live.users(id, isReplaced(id)));
    }

    /** Returns the ids of the plugins that a jar was checked with, if it has been. */
    private Set<String> checkedWires(Plugin plugin) {
        Revision checked = target.wiredAs();
        return plugin.equals(checked.content().plugins().get(plugin.id()))
                ? checked.wires().getOrDefault(plugin.id(), Set.of())
                : Set.of();
    }

    /** Tells whether a rollback or a release has a plugin on another version of a library, though the one that it uses stays. */
    private boolean mustMoveBack(Deployment.Version version) {
        Set<String> checked = checkedWires(version.plugin());
        return (target.wiredAs().number() != live.revision().number()
                        || !checked.equals(
                                live.revision().wires().get(version.plugin().id())))
                && checked.stream()
                        .filter(id -> !version.wires().containsKey(id))
                        .flatMap(id -> Stream.ofNullable(next.get(id)))
                        .anyMatch(wanted -> version.wires().keySet().stream()
                                .anyMatch(used ->
                                        live.version(used).plugin().name().equals(wanted.name())));
    }

    /** Tells whether a live version gives way to another of its name, and does not merely go. */
    private boolean isReplaced(String id) {
        return next.containsKey(id)
                || next.values().stream()
                        .anyMatch(other ->
                                other.name().equals(live.version(id).plugin().name()));
    }

    private boolean isAdopted(Plugin plugin) {
        return target.outside().adopted().contains(plugin.id());
    }

    private boolean isMissing(Plugin plugin, Set<String> failed) {
        return !live.versions().containsKey(plugin.id()) && !failed.contains(plugin.id());
    }

    /** A command's name stays with the plugin that has it, so new versions come before new plugins. */
    private List<Plugin> incoming(Set<String> outgoing, Set<String> failed) {
        return next.values().stream()
                .filter(plugin -> outgoing.contains(plugin.id()) || isMissing(plugin, failed))
                .sorted(Comparator.comparing((Plugin plugin) -> stored(plugin) == null)
                        .thenComparingLong(plugin -> target.placements()
                                .getOrDefault(plugin.id(), Placement.NONE)
                                .order())
                        .thenComparing(Plugin::id))
                .toList();
    }

    private @Nullable Plugin stored(Plugin successor) {
        return live.revision().content().plugins().get(successor.id());
    }

    private boolean mustRestart(Plugin plugin) {
        Deployment.Version version = live.versions().get(plugin.id());
        return (version != null && version.plugin().equals(plugin)
                        ? version.traits()
                        : target.traits().apply(plugin))
                .mustRestart();
    }

    /** Returns the versions that cannot run beside their successors, and those that need them. */
    private Set<String> toStopFirst(Set<String> outgoing, List<Plugin> incoming) {
        Set<String> exclusive = Stream.concat(
                        incoming.stream(),
                        outgoing.stream().map(id -> live.version(id).plugin()))
                .filter(plugin -> outgoing.contains(plugin.id()) && !isAdopted(plugin) && mustRestart(plugin))
                .map(Plugin::id)
                .collect(Collectors.toCollection(HashSet::new));
        // It could put an object of the old library into what it shares with its successor, after that has looked.
        outgoing.stream()
                .filter(id -> live.version(id).keeps() && next.containsKey(id) && changesLibraries(id))
                .forEach(exclusive::add);
        return outgoing.stream()
                .filter(id -> !Collections.disjoint(live.needs(id), exclusive))
                .collect(Collectors.toCollection(TreeSet::new));
    }

    private boolean changesLibraries(String id) {
        return live.needs(id).stream()
                .map(live::version)
                .anyMatch(used -> mustMoveBack(used)
                        || (used.plugin().library()
                                && changed.contains(used.plugin().id())));
    }

    private List<Step> steps(Set<String> outgoing, List<Plugin> all, Set<String> stopFirst, Set<String> stopped) {
        List<Step> steps = new ArrayList<>();
        outgoing.forEach(id -> steps.add(new Step.TakeOut(id)));
        all.stream().filter(this::isAdopted).forEach(plugin -> steps.add(new Step.Adopt(plugin)));
        List<Plugin> incoming =
                all.stream().filter(plugin -> !isAdopted(plugin)).toList();
        for (Plugin plugin : incoming) {
            // The same jar is wired as it was checked, though a newer library may have come since.
            steps.add(new Step.Install(plugin, checkedWires(plugin)));
        }
        if (!incoming.isEmpty()) {
            steps.add(new Step.Resolve());
        }
        if (!target.dryRun() && !stopFirst.isEmpty()) {
            steps.add(new Step.Stop(stopFirst));
        }
        if (!target.dryRun() && !target.changedPids().isEmpty()) {
            steps.add(new Step.Publish(target.changedPids()));
        }
        Set<String> starting = new TreeSet<>();
        for (Plugin plugin : incoming) {
            String id = plugin.id();
            if (target.dryRun() && (stopFirst.contains(id) || mustRestart(plugin))) {
                steps.add(new Step.StandIn(id));
            } else if (!stopped.contains(id)) {
                target.quarantine()
                        .apply(plugin)
                        .filter(fault -> !target.started().contains(id))
                        .ifPresentOrElse(fault -> steps.add(new Step.Refuse(fault)), () -> starting.add(id));
            }
        }
        if (!starting.isEmpty()) {
            steps.add(new Step.Start(starting));
        }
        return steps;
    }
}
