package dev.graft.runtime.plugin;

import static java.util.Objects.requireNonNull;

import dev.graft.store.revision.Placement;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/**
 * Orders instances by start level, and then as they were first installed. One that cannot do without a later one of its
 * level waits for that. Those that 1.0.0 installed have no turn, and go by what they need.
 */
public final class StartOrder {
    // A bundle may set a level at any time, so each is read once.
    private final Map<PluginInstance, Placement> placements = new HashMap<>();
    private final Set<PluginInstance> begun = new HashSet<>();
    private final List<PluginInstance> ordered = new ArrayList<>();
    private final Comparator<PluginInstance> turn = Comparator.comparing(this::placement, Placement.START_ORDER)
            .thenComparingInt(instance -> instance.needs().size())
            .thenComparing(instance -> instance.plugin().id());

    private StartOrder(Collection<PluginInstance> instances) {
        instances.forEach(
                instance -> placements.put(instance, new Placement(instance.order(), instance.startLevel(), "")));
    }

    public static List<PluginInstance> of(Collection<PluginInstance> instances) {
        StartOrder order = new StartOrder(instances);
        order.placements.keySet().stream().sorted(order.turn).forEach(order::add);
        return order.ordered;
    }

    /** Returns the order in which instances stop. */
    public static List<PluginInstance> reversed(Collection<PluginInstance> instances) {
        List<PluginInstance> order = of(instances);
        Collections.reverse(order);
        return order;
    }

    private Placement placement(PluginInstance instance) {
        return requireNonNull(placements.get(instance));
    }

    private void add(PluginInstance instance) {
        if (begun.add(instance)) {
            instance.wiring().wires().entrySet().stream()
                    .filter(wire -> wire.getValue() && placements.containsKey(wire.getKey()))
                    .map(Map.Entry::getKey)
                    .filter(provider -> placement(provider).startLevel()
                            <= placement(instance).startLevel())
                    .sorted(turn)
                    .forEach(this::add);
            ordered.add(instance);
        }
    }
}
