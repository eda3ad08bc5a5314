package dev.graft.runtime.staging;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.felix.OsgiLog;
import dev.graft.runtime.health.RunMarker;
import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.shape.Service;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;
import org.osgi.service.cm.ManagedService;
import org.osgi.service.cm.ManagedServiceFactory;
import org.osgi.service.component.ComponentConstants;
import org.osgi.service.component.runtime.ServiceComponentRuntime;
import org.osgi.service.component.runtime.dto.ComponentConfigurationDTO;
import org.osgi.service.component.runtime.dto.ComponentDescriptionDTO;

/** Runs a plugin's code under a deadline, and then reads what the plugin has registered and what of it has failed. */
public final class PluginRunner {
    private static final Set<String> MANAGED =
            Set.of(ManagedService.class.getName(), ManagedServiceFactory.class.getName());

    private final BundleContext context;
    private final PluginBundles pluginBundles;
    private final ServiceComponentRuntime components;
    private final OsgiLog log;
    private final RunMarker marker;

    public PluginRunner(
            BundleContext context,
            PluginBundles pluginBundles,
            ServiceComponentRuntime components,
            OsgiLog log,
            RunMarker marker) {
        this.marker = marker;
        this.context = context;
        this.pluginBundles = pluginBundles;
        this.components = components;
        this.log = log;
    }

    /** Starts an instance and reads its services. */
    public List<Fault> start(PluginInstance instance, Duration deadline) {
        return after(List.of(instance), "cannot start", () -> pluginBundles.start(instance), deadline);
    }

    /** Reads an instance's services again. */
    public List<Fault> refresh(PluginInstance instance, Duration deadline) {
        return after(List.of(instance), "cannot go on", () -> {}, deadline);
    }

    /**
     * Runs code that calls into the instances, and then reads the services of each.
     *
     * @param failureWords the words between a plugin's name and the cause of its failure
     */
    public List<Fault> after(List<PluginInstance> instances, String failureWords, Task.Code code, Duration deadline) {
        instances.stream().filter(PluginRunner::isDeclarative).forEach(instance -> log.watch(instance.bundle()));
        ClassLoader loader = instances.isEmpty() ? null : instances.get(0).loader();
        instances.stream()
                .filter(instance -> !instance.isPlatform())
                .findFirst()
                .map(PluginInstance::plugin)
                .ifPresent(marker::entering);
        try {
            String failure =
                    pluginBundles.watchdog().await(Task.start("run " + instances, loader, code), instances, deadline);
            return instances.stream()
                    .flatMap(instance -> faults(instance, failureWords, failure, deadline))
                    .toList();
        } finally {
            marker.left();
            instances.forEach(instance -> log.unwatch(instance.bundle()));
        }
    }

    private Stream<Fault> faults(PluginInstance instance, String failureWords, String codeFailure, Duration deadline) {
        List<String> found = new CopyOnWriteArrayList<>();
        instance.dirty(false);
        String failure = !codeFailure.isEmpty()
                ? codeFailure
                : pluginBundles
                        .watchdog()
                        .await(
                                Task.start(
                                        "read " + instance,
                                        instance.loader(),
                                        () -> instance.services(read(instance, found))),
                                List.of(instance),
                                deadline);
        // Declarative Services logs the cause; the state of the component only shows that there was one.
        List<String> logged = isDeclarative(instance) ? log.failures(instance.bundle()) : List.of();
        List<String> causes = !failure.isEmpty() ? List.of(failure) : logged.isEmpty() ? found : logged.subList(0, 1);
        Set<String> pids = new HashSet<>(instance.services().managed());
        instance.services().components().forEach(component -> pids.addAll(component.pids()));
        return causes.stream()
                .map(cause -> Fault.of(instance.plugin(), pids, instance + " " + failureWords + ": " + cause));
    }

    private static boolean isDeclarative(PluginInstance instance) {
        return !instance.header(ComponentConstants.SERVICE_COMPONENT).isEmpty();
    }

    private RegisteredServices read(PluginInstance instance, List<String> failures) {
        Map<ServiceReference<?>, List<OfferedService>> fetched = new LinkedHashMap<>();
        Set<String> managed = new HashSet<>();
        for (ServiceReference<?> reference : registered(instance.bundle())) {
            List<OfferedService> known = instance.services().fetched().get(reference);
            if (isManaged(reference)) {
                managed.addAll(strings(reference.getProperty(Constants.SERVICE_PID)));
            }
            // A delayed component fails only when it is first fetched, so each is fetched now, and then held.
            if (known != null || !kinds(reference).isEmpty() || isComponent(reference)) {
                fetched.put(reference, known != null ? known : fetch(instance, reference, failures));
            }
        }
        List<RegisteredServices.Component> declared = components.getComponentDescriptionDTOs(instance.bundle()).stream()
                .map(description -> component(description, failures))
                .toList();
        return new RegisteredServices(
                fetched.values().stream().flatMap(List::stream).toList(), managed, declared, fetched);
    }

    private List<OfferedService> fetch(PluginInstance instance, ServiceReference<?> reference, List<String> failures) {
        Object service = context.getService(reference);
        if (service == null) {
            if (reference.getBundle() != null) {
                failures.add("its service " + String.join(", ", types(reference))
                        + " could not be made; see that the bundle imports the packages that its class uses");
            }
            return List.of();
        }
        List<OfferedService> offers = new ArrayList<>();
        for (Service.Kind kind : kinds(reference)) {
            try {
                offers.add(new OfferedService(kind, instance, reference, service));
            } catch (IllegalArgumentException e) {
                failures.addAll(String.valueOf(e.getMessage()).lines().toList());
            }
        }
        return offers;
    }

    private RegisteredServices.Component component(ComponentDescriptionDTO description, List<String> failures) {
        Collection<ComponentConfigurationDTO> all = components.getComponentConfigurationDTOs(description);
        String whyInactive = !all.isEmpty()
                ? ""
                : components.isComponentEnabled(description)
                        ? "it needs the settings " + String.join(", ", description.configurationPid)
                        : "it is disabled";
        for (ComponentConfigurationDTO configuration : all) {
            if (configuration.state == ComponentConfigurationDTO.FAILED_ACTIVATION) {
                failures.add("component " + description.name + ": "
                        + configuration.failure.lines().findFirst().orElse(""));
            } else if (configuration.state == ComponentConfigurationDTO.UNSATISFIED_REFERENCE) {
                whyInactive = Arrays.stream(description.references)
                        .filter(needed -> Arrays.stream(configuration.unsatisfiedReferences)
                                .anyMatch(open -> open.name.equals(needed.name)))
                        .map(needed -> needed.interfaceName)
                        .collect(joining(", ", "it needs a service ", ""));
            }
        }
        return new RegisteredServices.Component(
                description.name,
                Set.copyOf(List.of(description.configurationPid)),
                !kinds(List.of(description.serviceInterfaces)).isEmpty(),
                description.modified != null,
                whyInactive);
    }

    public static List<ServiceReference<?>> registered(Bundle bundle) {
        ServiceReference<?>[] references =
                bundle.getState() == Bundle.UNINSTALLED ? null : bundle.getRegisteredServices();
        return references == null ? List.of() : List.of(references);
    }

    /** Tells whether a service's coming or going changes what {@link RegisteredServices} holds. */
    static boolean matters(ServiceReference<?> reference) {
        return isManaged(reference)
                || isComponent(reference)
                || !kinds(reference).isEmpty();
    }

    public static boolean isManaged(ServiceReference<?> reference) {
        return !Collections.disjoint(MANAGED, types(reference));
    }

    private static boolean isComponent(ServiceReference<?> reference) {
        return reference.getProperty(ComponentConstants.COMPONENT_ID) != null;
    }

    private static List<Service.Kind> kinds(ServiceReference<?> reference) {
        return kinds(types(reference));
    }

    private static List<Service.Kind> kinds(List<String> types) {
        return Arrays.stream(Service.Kind.values())
                .filter(kind -> types.contains(kind.api().getName()))
                .toList();
    }

    public static List<String> types(ServiceReference<?> reference) {
        return strings(reference.getProperty(Constants.OBJECTCLASS));
    }

    /** Returns a service property that may be one string, an array or a collection. */
    public static List<String> strings(@Nullable Object property) {
        Collection<?> values = property instanceof Object[] array
                ? List.of(array)
                : property instanceof Collection<?> several
                        ? several
                        : Stream.ofNullable(property).toList();
        return values.stream().map(Object::toString).toList();
    }
}
