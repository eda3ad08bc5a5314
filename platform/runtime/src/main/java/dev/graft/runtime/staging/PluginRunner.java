package dev.graft.runtime.staging;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.felix.DeclarativeServices;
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
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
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
import org.slf4j.LoggerFactory;

/** Runs a plugin's code under a deadline, and then reads what the plugin has registered and what of it has failed. */
public final class PluginRunner {
    private static final Set<String> MANAGED =
            Set.of(ManagedService.class.getName(), ManagedServiceFactory.class.getName());

    private final BundleContext context;
    private final PluginBundles pluginBundles;
    private final DeclarativeServices components;
    private final OsgiLog log;
    private final RunMarker marker;
    private final ComponentProbe probe;

    /** Tells which failures are only problems of a plugin that runs on, and no faults of a change. */
    @FunctionalInterface
    public interface Excuses {
        Excuses NONE = (instance, component) -> false;

        /** Judges a component's failure, or with an empty name that of a service which an activator has registered. */
        boolean cover(PluginInstance instance, String component);
    }

    public PluginRunner(
            BundleContext context,
            PluginBundles pluginBundles,
            DeclarativeServices components,
            OsgiLog log,
            RunMarker marker) {
        this.marker = marker;
        this.context = context;
        this.pluginBundles = pluginBundles;
        this.components = components;
        this.log = log;
        this.probe = new ComponentProbe(context, pluginBundles, components);
        log.listen(this::failedLate);
    }

    private void failedLate(long bundleId, OsgiLog.Failure failure) {
        PluginInstance instance = pluginBundles.of(bundleId);
        if (instance != null
                && !instance.services()
                        .failures()
                        .containsKey(instance.services().nameOf(failure))) {
            noteRefusal(instance, failure);
            pluginBundles.markDirty(instance);
        }
    }

    /** A failed activation shows in the component's state, and a failed {@code @Modified} only in the log. */
    private static void noteRefusal(PluginInstance instance, OsgiLog.Failure failure) {
        String name = instance.services().nameOf(failure);
        if (instance.services().components().stream()
                .anyMatch(component -> component.name().equals(name)
                        && failure.cause().startsWith("The " + component.modified() + " method"))) {
            instance.refusals().put(name, words(name, failure.cause()));
        }
    }

    /** Forgets how components have answered the last settings of a PID, since they are about to get the next. */
    public void forgetRefusals(List<PluginInstance> readers, String pid) {
        if (!readers.isEmpty()) {
            log.flush();
        }
        readers.forEach(instance -> instance.services()
                .configuredBy(Set.of(pid))
                .forEach(component -> instance.refusals().remove(component.name())));
    }

    /** Has the next read try those delayed components again that read a PID and have failed. */
    public void retryFailed(PluginInstance instance, String pid) {
        probe.retry(
                instance,
                instance.services()
                        .configuredBy(Set.of(pid))
                        .map(RegisteredServices.Component::name)
                        .filter(instance.services().failures()::containsKey)
                        .collect(toSet()));
    }

    /** Names the components of running plugins that have failed. */
    public List<String> problems(Stream<PluginInstance> running) {
        return running.flatMap(instance -> {
                    Map<String, String> failures = new TreeMap<>(instance.refusals());
                    failures.putAll(instance.services().failures());
                    return failures.values().stream()
                            .map(failure -> "a part of " + instance + " has failed, and the rest runs on: " + failure);
                })
                .toList();
    }

    /** Looks again at the components that have failed, since no event tells of their recovery. */
    public void maintain(Stream<PluginInstance> running) {
        probe.release();
        running.filter(instance -> !instance.services().failures().isEmpty()).forEach(instance -> {
            Map<String, String> now = new HashMap<>();
            declared(instance, now);
            if (instance.services().failures().entrySet().stream()
                    .anyMatch(known -> known.getValue().startsWith(words(known.getKey(), ""))
                            && !known.getKey().isEmpty()
                            && !now.containsKey(known.getKey()))) {
                pluginBundles.markDirty(instance);
            }
        });
    }

    /** Has a staged version's delayed components count as used if those of its predecessor are. */
    public void noteUse(PluginInstance predecessor, PluginInstance successor) {
        probe.noteUse(predecessor, successor);
    }

    /** Starts Declarative Services again if a plugin has stopped it, since most commands go with it. */
    public void restartComponents() {
        if (components.bundle().getState() == Bundle.RESOLVED) {
            LoggerFactory.getLogger("graft").warn("a plugin has stopped Declarative Services, so it is started again");
            pluginBundles
                    .watchdog()
                    .run(
                            "start Declarative Services",
                            () -> Task.attempt(() -> components.bundle().start(Bundle.START_TRANSIENT)));
        }
    }

    /** Starts an instance and reads its services. */
    public List<Fault> start(PluginInstance instance, Excuses excuses, Duration deadline) {
        return after(List.of(instance), "cannot start", () -> pluginBundles.start(instance), excuses, deadline);
    }

    /** Reads an instance's services again. */
    public List<Fault> refresh(PluginInstance instance, Excuses excuses, Duration deadline) {
        return after(List.of(instance), "cannot go on", () -> {}, excuses, deadline);
    }

    /**
     * Runs code that calls into the instances, and then reads the services of each.
     *
     * @param failureWords the words between a plugin's name and the cause of its failure
     */
    public List<Fault> after(
            List<PluginInstance> instances, String failureWords, Task.Code code, Excuses excuses, Duration deadline) {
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
                    .flatMap(instance -> faults(instance, failureWords, failure, excuses, deadline))
                    .toList();
        } finally {
            marker.left();
            instances.forEach(instance -> log.unwatch(instance.bundle()));
        }
    }

    private Stream<Fault> faults(
            PluginInstance instance, String failureWords, String codeFailure, Excuses excuses, Duration deadline) {
        instance.dirty(false);
        String failure = !codeFailure.isEmpty()
                ? codeFailure
                : pluginBundles
                        .watchdog()
                        .await(
                                Task.start(
                                        "read " + instance, instance.loader(), () -> instance.services(read(instance))),
                                List.of(instance),
                                deadline);
        // Declarative Services logs the cause; the state of the component only shows that there was one.
        List<OsgiLog.Failure> logged = isDeclarative(instance) ? log.failures(instance.bundle()) : List.of();
        List<String> causes = failure.isEmpty() ? causes(instance, logged, excuses) : List.of(failure);
        Set<String> pids = new HashSet<>(instance.services().managed());
        instance.services().components().forEach(component -> pids.addAll(component.pids()));
        return causes.stream()
                .map(cause -> new Fault(
                        instance + " " + failureWords + ": " + cause,
                        instance.plugin().id(),
                        pids,
                        cause.contains(PluginBundles.OTHERS_CALLBACK),
                        Map.of()));
    }

    private static List<String> causes(PluginInstance instance, List<OsgiLog.Failure> logged, Excuses excuses) {
        RegisteredServices services = instance.services();
        for (OsgiLog.Failure failure : logged) {
            String cause = words(services.nameOf(failure), failure.cause());
            if (!excuses.cover(instance, services.nameOf(failure))) {
                return List.of(cause);
            }
            LoggerFactory.getLogger("graft").warn("{}: {}", instance, cause);
            noteRefusal(instance, failure);
        }
        return services.failures().entrySet().stream()
                .filter(found -> !excuses.cover(instance, found.getKey()))
                .flatMap(found -> found.getValue().lines())
                .toList();
    }

    private static String words(String component, String cause) {
        return (component.isEmpty() ? "" : "component " + component + ": ") + cause;
    }

    private static boolean isDeclarative(PluginInstance instance) {
        return !instance.header(ComponentConstants.SERVICE_COMPONENT).isEmpty();
    }

    private RegisteredServices read(PluginInstance instance) {
        Map<ServiceReference<?>, List<OfferedService>> fetched = new LinkedHashMap<>();
        Map<String, String> failures = new TreeMap<>();
        Set<String> managed = new HashSet<>();
        List<ServiceReference<?>> delayed = new ArrayList<>();
        for (ServiceReference<?> reference : registered(instance.bundle())) {
            if (isManaged(reference)) {
                managed.addAll(strings(reference.getProperty(Constants.SERVICE_PID)));
            }
            if (!kinds(reference).isEmpty()) {
                Optional.ofNullable(instance.services().fetched().get(reference))
                        .or(() -> fetch(instance, reference, failures))
                        .ifPresent(offers -> fetched.put(reference, offers));
            } else if (isComponent(reference)) {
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
            return Optional.of(kinds(reference).stream()
                    .map(kind -> new OfferedService(kind, instance, reference, service))
                    .toList());
        } catch (IllegalArgumentException e) {
            failures.merge(
                    componentName(reference), String.valueOf(e.getMessage()), (first, next) -> first + "\n" + next);
            return Optional.empty();
        }
    }

    private static void noteUnmade(ServiceReference<?> reference, Map<String, String> failures) {
        if (reference.getBundle() != null) {
            failures.put(
                    componentName(reference),
                    "its service " + String.join(", ", types(reference))
                            + " could not be made; see that the bundle imports the packages that its class uses");
        }
    }

    private List<RegisteredServices.Component> declared(PluginInstance instance, Map<String, String> failures) {
        return components.runtime().stream()
                .flatMap(runtime -> runtime.getComponentDescriptionDTOs(instance.bundle()).stream()
                        .map(description -> component(runtime, description, failures)))
                .toList();
    }

    private static RegisteredServices.Component component(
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
                !kinds(List.of(description.serviceInterfaces)).isEmpty(),
                requireNonNullElse(description.modified, ""),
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

    /** Returns the name of the component that offers a service; empty if an activator does. */
    static String componentName(ServiceReference<?> reference) {
        return isComponent(reference) ? String.valueOf(reference.getProperty(ComponentConstants.COMPONENT_NAME)) : "";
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
