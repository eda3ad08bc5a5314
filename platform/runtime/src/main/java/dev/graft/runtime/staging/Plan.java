package dev.graft.runtime.staging;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.revision.Content;
import dev.graft.runtime.revision.Plugin;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;

/**
 * What a change must do to the plugins.
 *
 * @param outgoing the live instances that it takes out
 * @param incoming the plugins that it installs: new ones, new versions, and those wired to an outgoing one
 */
public record Plan(Set<Instance> outgoing, List<Plugin> incoming) {
    /**
     * Works out the plan.
     *
     * @param live by id
     * @param renewed the ids to install afresh even where the jar is the same
     * @param benched the ids of failed plugins, which stay out unless they are renewed
     */
    public static Plan of(
            Map<String, Instance> live, Content next, Set<String> renewed, Set<String> benched, Container container) {
        Set<Instance> outgoing = new LinkedHashSet<>();
        Deque<Instance> found = new ArrayDeque<>();
        live.forEach((id, instance) -> {
            if (renewed.contains(id) || !instance.plugin().equals(next.plugins().get(id))) {
                found.add(instance);
            }
        });
        // A host takes its fragments in when it resolves, so it is installed anew when one comes or goes.
        Set<String> hosts = found.stream().map(Instance::host).collect(Collectors.toCollection(HashSet::new));
        next.plugins().values().stream()
                .filter(plugin -> !live.isEmpty() && !live.containsKey(plugin.id()) && !benched.contains(plugin.id()))
                .forEach(plugin -> hosts.add(container.host(plugin)));
        live.values().stream()
                .filter(instance -> hosts.contains(instance.plugin().name()))
                .forEach(found::add);
        for (Instance instance = found.poll(); instance != null; instance = found.poll()) {
            if (outgoing.add(instance)) {
                // A plugin that can do without a removed one keeps running, on the classes that it has.
                boolean replaced = next.plugins().containsKey(instance.plugin().id());
                container.dependents(instance, replaced).stream()
                        .filter(live::containsValue)
                        .forEach(found::add);
            }
        }
        List<Plugin> incoming = next.plugins().values().stream()
                .filter(plugin -> live.containsKey(plugin.id())
                        ? outgoing.contains(live.get(plugin.id()))
                        : renewed.contains(plugin.id()) || !benched.contains(plugin.id()))
                .toList();
        return new Plan(outgoing, incoming);
    }

    /** Returns the outgoing instances that must stop before the staged ones start, dependents first. */
    public List<Instance> toStopFirst(Collection<Instance> staged) {
        Set<String> exclusive = Stream.concat(outgoing.stream(), staged.stream())
                .filter(Instance::mustRestart)
                .map(instance -> instance.plugin().id())
                .collect(toSet());
        return dependentsFirst(outgoing).stream()
                .filter(instance -> instance.needs().stream()
                        .anyMatch(need -> outgoing.contains(need)
                                && exclusive.contains(need.plugin().id())))
                .toList();
    }

    /** Orders instances for starting. One that needs another also needs all that the other does, and so more. */
    public static List<Instance> providersFirst(Collection<Instance> instances) {
        return instances.stream()
                .sorted(Comparator.comparingInt(instance -> instance.needs().size()))
                .toList();
    }

    public static List<Instance> dependentsFirst(Collection<Instance> instances) {
        List<Instance> order = new ArrayList<>(providersFirst(instances));
        Collections.reverse(order);
        return order;
    }
}
