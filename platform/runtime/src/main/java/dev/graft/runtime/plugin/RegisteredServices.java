package dev.graft.runtime.plugin;

import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.felix.OsgiLog;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import java.util.Comparator;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.osgi.framework.ServiceReference;

/**
 * What an instance has registered.
 *
 * @param managed the PIDs of its {@code ManagedService}s and factories
 * @param untyped the PIDs that the instance reads without a record, so that any key may be right
 * @param fetched the offers, by their references
 * @param failures by name, why components have failed; under the empty name, why a service of the activator has
 */
public record RegisteredServices(
        List<OfferedService> offers,
        Set<String> managed,
        List<Component> components,
        Set<String> untyped,
        Map<ServiceReference<?>, List<OfferedService>> fetched,
        Map<String, String> failures)
        implements PluginVersion.Services {

    public static final RegisteredServices NONE =
            new RegisteredServices(List.of(), Set.of(), List.of(), Map.of(), Map.of());

    public RegisteredServices(
            List<OfferedService> offers,
            Set<String> managed,
            List<Component> components,
            Map<ServiceReference<?>, List<OfferedService>> fetched,
            Map<String, String> failures) {
        this(offers, managed, components, untyped(managed, components), fetched, failures);
    }

    /**
     * One Declarative Services component.
     *
     * @param ids those of its configurations
     * @param offer whether it is a command, strategy or config consumer
     * @param modified the method by which it takes new settings without being made anew; empty if it has none
     * @param whyInactive why it is not active; empty if it is
     * @param provides whether it registers any service
     */
    public record Component(
            String name,
            String implementation,
            Set<Long> ids,
            Set<String> pids,
            boolean offer,
            String modified,
            String whyInactive,
            boolean provides,
            List<ComponentReference> references) {
        /** Tells whether it is running, and is made anew for new settings. */
        public boolean isRecreated() {
            return modified.isEmpty() && whyInactive.isEmpty();
        }

        public boolean isWhileLive() {
            return references.stream().anyMatch(ComponentReference::isWhileLive);
        }
    }

    private static Set<String> untyped(Set<String> managed, List<Component> components) {
        Set<String> pids = new HashSet<>(managed);
        for (Component component : components) {
            // A component's name is its PID unless it says otherwise, whether or not it reads any settings.
            component.pids().stream()
                    .filter(pid -> !component.offer() || !pid.equals(component.name()))
                    .forEach(pids::add);
        }
        return pids;
    }

    /** Returns all PIDs that it reads, with a record or without. */
    public Set<String> pids() {
        Set<String> pids = new TreeSet<>(untyped);
        offers.stream().filter(offer -> offer.kind() != Service.Kind.STRATEGY).forEach(offer -> pids.add(offer.name()));
        return pids;
    }

    @Override
    public List<String> inactiveComponents() {
        return components.stream()
                .filter(component -> !component.whyInactive().isEmpty())
                .map(component -> component.name() + " (" + component.whyInactive() + ")")
                .toList();
    }

    /** Returns the name of the component that a logged failure is about, which gives only its class and its id. */
    public String nameOf(OsgiLog.Failure failure) {
        return components.stream()
                .filter(component -> component.implementation().equals(failure.implementation()))
                .min(Comparator.comparing(
                                (Component component) -> !component.ids().contains(failure.id()))
                        .thenComparing(component -> !failures.containsKey(component.name())))
                .map(Component::name)
                .orElse(failure.implementation());
    }

    public Stream<ComponentReference> references() {
        return components.isEmpty()
                ? Stream.empty()
                : components.stream().flatMap(component -> component.references().stream());
    }

    /** Tells whether a component that runs only while its version is live has a service. */
    public boolean providesWhileLive() {
        return components.stream().anyMatch(component -> component.isWhileLive() && component.provides());
    }

    /** Returns the references that keep their components from running. */
    public Stream<ComponentReference> unsatisfied() {
        return references().filter(reference -> !reference.satisfied());
    }

    /** Returns the names of the components that have all the services that they need, and have not failed. */
    public Set<String> supplied() {
        Set<String> names =
                references().map(ComponentReference::component).collect(Collectors.toCollection(HashSet::new));
        components.stream()
                .filter(component -> component.whyInactive().isEmpty())
                .map(Component::name)
                .forEach(names::add);
        unsatisfied().map(ComponentReference::component).forEach(names::remove);
        names.removeAll(failures.keySet());
        return names;
    }

    /** Returns the components that one of the PIDs configures. */
    public Stream<Component> configuredBy(Set<String> pids) {
        // Each change asks this of every plugin, and most have no components.
        return components.isEmpty()
                ? Stream.empty()
                : components.stream()
                        .filter(component ->
                                pids.stream().anyMatch(pid -> component.pids().contains(Keys.declared(pid))));
    }
}
