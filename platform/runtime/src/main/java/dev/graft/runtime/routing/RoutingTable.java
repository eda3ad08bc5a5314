package dev.graft.runtime.routing;

import dev.graft.runtime.Routes;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeSet;
import java.util.function.Function;
import java.util.stream.Stream;

/**
 * All that calls need of one revision. It is immutable, so a call reads it without a lock.
 *
 * @param commands the plugins' commands and the aliases, by name
 * @param verbs Graft's own, by name
 * @param readers the commands and consumers of each PID
 * @param untyped the plugins that read each PID without a record
 * @param held for each plugin, the plugins whose strategies its consumers hold
 * @param basis the services that it was made from
 * @param idleAliases what is wrong with the aliases that do not work
 * @param idleSections likewise, for schedules and checks
 * @param idle the plugins that are stopped or have failed
 */
public record RoutingTable(
        long revision,
        Settings settings,
        Map<String, BoundService> commands,
        Map<String, BoundService> verbs,
        List<BoundService> consumers,
        StrategyCatalog strategies,
        Map<String, List<BoundService>> readers,
        Map<String, List<PluginInstance>> untyped,
        Map<PluginInstance, Set<PluginInstance>> held,
        Map<PluginInstance, RegisteredServices> basis,
        List<Problem> idleAliases,
        Map<String, Schedule> schedules,
        Map<String, SmokeCheck> checks,
        List<Problem> idleSections,
        SortedSet<String> idle)
        implements Routes {
    /** The PIDs whose settings hold lines that run commands. */
    public static final List<String> OF_RUN_LINES = List.of(Aliases.PID, Schedules.PID, SmokeCheck.PID);

    public static RoutingTable empty(long revision, Settings settings) {
        return new RoutingTable(
                revision,
                settings,
                Map.of(),
                Map.of(),
                List.of(),
                new StrategyCatalog(Map.of()),
                Map.of(),
                Map.of(),
                Map.of(),
                Map.of(),
                List.of(),
                Map.of(),
                Map.of(),
                List.of(),
                new TreeSet<>());
    }

    public RoutingTable forRevision(long number, SortedSet<String> notRunning) {
        return new RoutingTable(
                number,
                settings,
                commands,
                verbs,
                consumers,
                strategies,
                readers,
                untyped,
                held,
                basis,
                idleAliases,
                schedules,
                checks,
                idleSections,
                notRunning);
    }

    /** Returns every record that it has bound. */
    public Set<BoundService> services() {
        Set<BoundService> all = new HashSet<>(commands.values());
        all.addAll(consumers);
        schedules.values().forEach(schedule -> all.add(schedule.service()));
        checks.values().forEach(check -> all.add(check.service()));
        return all;
    }

    /** Tells whether a plugin has registered or withdrawn services, or been halted, since these routes were made. */
    public boolean isStale() {
        return basis.entrySet().stream()
                .anyMatch(entry -> entry.getKey().isDirty()
                        || entry.getKey().isHalted()
                        || !Objects.equals(entry.getKey().services(), entry.getValue()));
    }

    @Override
    public List<BoundService> readers(String pid) {
        return readers.getOrDefault(pid, List.of());
    }

    @Override
    public List<PluginInstance> untyped(String pid) {
        return untyped.getOrDefault(Keys.declared(pid), List.of());
    }

    @Override
    public boolean isRead(String pid) {
        return readers.containsKey(pid)
                || OF_RUN_LINES.contains(pid)
                || !untyped(pid).isEmpty();
    }

    @Override
    public boolean isUnusedReading(String pid) {
        return !isRead(pid)
                && !settings.sources(pid).isEmpty()
                && settings.sources(pid).stream()
                        .allMatch(source -> source.pids().stream()
                                .anyMatch(other -> !other.equals(pid) && (isRead(other) || other.contains("~"))));
    }

    @Override
    public SortedSet<String> readPids() {
        SortedSet<String> pids = new TreeSet<>(readers.keySet());
        pids.addAll(untyped.keySet());
        return pids;
    }

    /** Returns what is wrong with the live settings, as it can be after a start or a forced change. */
    public List<String> problems() {
        return Stream.of(
                        idleSections.stream(),
                        settings.pids().stream().flatMap(pid -> settings.of(pid).problems().stream()),
                        readers.values().stream().flatMap(List::stream).flatMap(service -> service.problems.stream()))
                .flatMap(Function.identity())
                .map(Problem::toString)
                .distinct()
                .sorted()
                .toList();
    }
}
