package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.felix.DeclarativeServices;
import dev.graft.runtime.plugin.ComponentReference;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.ServiceReferences;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ConfigurationAdmin;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;
import org.osgi.service.component.runtime.dto.SatisfiedReferenceDTO;

/** Reads what a plugin has registered, and which of its components have failed. That may run the plugin's code. */
record ServiceReader(
        BundleContext context, DeclarativeServices components, ComponentProbe probe, PluginBundles pluginBundles) {
    private static final String ALWAYS = "(osgi.condition.id=true)";

    RegisteredServices read(PluginInstance instance) {
        Map<ServiceReference<?>, List<OfferedService>> fetched = new LinkedHashMap<>();
        Map<String, String> failures = new TreeMap<>();
        Set<String> managed = new HashSet<>();
        List<ServiceReference<?>> delayed = new ArrayList<>();
        for (ServiceReference<?> reference : ServiceReferences.registered(instance.bundle())) {
            if (ServiceReferences.isManaged(reference)) {
                managed.addAll(ServiceReferences.strings(reference.getProperty(Constants.SERVICE_PID)));
            }
            if (!ServiceReferences.kinds(reference).isEmpty()) {
                Optional.ofNullable(instance.services().fetched().get(reference))
                        .or(() -> fetch(instance, reference, failures))
                        .ifPresent(offers -> fetched.put(reference, offers));
            } else if (ServiceReferences.isComponent(reference)) {
                delayed.add(reference);
            }
        }
        probe.probe(instance, delayed).forEach(reference -> noteUnmade(reference, failures));
        return new RegisteredServices(
                fetched.values().stream().flatMap(List::stream).toList(),
                managed,
                declared(instance, failures),
                fetched,
                failures);
    }

    private Optional<List<OfferedService>> fetch(
            PluginInstance instance, ServiceReference<?> reference, Map<String, String> failures) {
        Object service = context.getService(reference);
        if (service == null) {
            noteUnmade(reference, failures);
            return Optional.empty();
        }
        try {
            return Optional.of(ServiceReferences.kinds(reference).stream()
                    .map(kind -> new OfferedService(kind, instance, reference, service))
                    .toList());
        } catch (IllegalArgumentException e) {
            failures.merge(
                    ServiceReferences.componentName(reference),
                    String.valueOf(e.getMessage()),
                    (first, next) -> first + "\n" + next);
            return Optional.empty();
        }
    }

    private static void noteUnmade(ServiceReference<?> reference, Map<String, String> failures) {
        if (reference.getBundle() != null) {
            failures.put(
                    ServiceReferences.componentName(reference),
                    "its service " + String.join(", ", ServiceReferences.types(reference))
                            + " could not be made; see that the bundle imports the packages that its class uses");
        }
    }

    private List<RegisteredServices.Component> declared(PluginInstance instance, Map<String, String> failures) {
        return components.runtime().stream()
                .flatMap(runtime -> runtime.getComponentDescriptionDTOs(instance.bundle()).stream()
                        .map(description -> component(runtime, description, failures)))
                .toList();
    }

    private RegisteredServices.Component component(
            ServiceComponentRuntime runtime, ComponentDescriptionDTO description, Map<String, String> failures) {
        Collection<ComponentConfigurationDTO> all = runtime.getComponentConfigurationDTOs(description);
        String whyInactive = !all.isEmpty()
                ? ""
                : runtime.isComponentEnabled(description)
                        ? "it needs the settings " + String.join(", ", description.configurationPid)
                        : "it is disabled";
        for (ComponentConfigurationDTO configuration : all) {
            if (configuration.state == ComponentConfigurationDTO.FAILED_ACTIVATION
                    && configuration.unsatisfiedReferences.length == 0) {
                failures.put(
                        description.name,
                        words(
                                description.name,
                                configuration.failure.lines().findFirst().orElse("")));
            } else if (configuration.unsatisfiedReferences.length > 0) {
                whyInactive = Arrays.stream(description.references)
                        .filter(needed -> Arrays.stream(configuration.unsatisfiedReferences)
                                .anyMatch(open -> open.name.equals(needed.name)))
                        .map(needed -> needed.interfaceName)
                        .collect(joining(", ", "it needs a service ", ""));
            }
        }
        return new RegisteredServices.Component(
                description.name,
                description.implementationClass,
                all.stream().map(configuration -> configuration.id).collect(toSet()),
                Set.copyOf(List.of(description.configurationPid)),
                !ServiceReferences.kinds(List.of(description.serviceInterfaces)).isEmpty(),
                requireNonNullElse(description.modified, ""),
                whyInactive,
                description.serviceInterfaces.length > 0,
                all.stream()
                        .flatMap(configuration -> references(description, configuration))
                        .toList());
    }

    private Stream<ComponentReference> references(
            ComponentDescriptionDTO description, ComponentConfigurationDTO configuration) {
        String name = description.name
                + (configuration.properties != null
                                && configuration.properties.containsKey(ConfigurationAdmin.SERVICE_FACTORYPID)
                        ? " (" + configuration.properties.get(Constants.SERVICE_PID) + ")"
                        : "");
        Map<String, String> targets = new HashMap<>();
        Map<String, Set<String>> bound = new HashMap<>();
        Stream.of(configuration.unsatisfiedReferences)
                .forEach(open -> targets.put(open.name, requireNonNullElse(open.target, "")));
        for (SatisfiedReferenceDTO met : configuration.satisfiedReferences) {
            targets.put(met.name, requireNonNullElse(met.target, ""));
            bound.put(
                    met.name,
                    Stream.of(met.boundServices)
                            .flatMap(service ->
                                    Stream.ofNullable(service == null ? null : pluginBundles.of(service.bundle)))
                            .map(provider -> provider.plugin().id())
                            .collect(toSet()));
        }
        // Each component has a reference to the condition that is always true.
        return Stream.of(description.references)
                .filter(declared -> targets.containsKey(declared.name) && !ALWAYS.equals(targets.get(declared.name)))
                .map(declared -> new ComponentReference(
                        name,
                        declared.interfaceName,
                        requireNonNull(targets.get(declared.name)),
                        declared.cardinality.startsWith("1"),
                        declared.policy.equals("static"),
                        declared.policyOption.equals("greedy"),
                        bound.containsKey(declared.name),
                        bound.getOrDefault(declared.name, Set.of())));
    }

    /** Tells whether a component whose activation had failed at the last read is active now, or no longer satisfied. */
    boolean hasRecovered(PluginInstance instance) {
        Map<String, String> now = new HashMap<>();
        declared(instance, now);
        return instance.services().failures().entrySet().stream()
                .anyMatch(known -> !known.getKey().isEmpty()
                        && known.getValue().startsWith(words(known.getKey(), ""))
                        && !now.containsKey(known.getKey()));
    }

    static String words(String component, String cause) {
        return (component.isEmpty() ? "" : "component " + component + ": ") + cause;
    }
}
