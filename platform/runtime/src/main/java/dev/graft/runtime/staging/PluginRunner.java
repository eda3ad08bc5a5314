package dev.graft.runtime.staging;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.classpath.JdbcDrivers;
import dev.graft.runtime.felix.DeclarativeServices;
import dev.graft.runtime.felix.OsgiLog;
import dev.graft.runtime.health.RunMarker;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.StartThread;
import dev.graft.runtime.plugin.Task;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.service.component.ComponentConstants;
import org.slf4j.LoggerFactory;

/** Runs a plugin's code under a deadline, and then reads what the plugin has registered and what of it has failed. */
public final class PluginRunner {

    private final PluginBundles pluginBundles;
    private final DeclarativeServices components;
    private final OsgiLog log;
    private final RunMarker marker;
    private final ComponentProbe probe;
    private final ServiceReader reader;
    // Declarative Services logs a failure before the component shows it, so these are read once more.
    private final Set<Long> suspects = ConcurrentHashMap.newKeySet();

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

        this.pluginBundles = pluginBundles;
        this.components = components;
        this.log = log;
        this.probe = new ComponentProbe(context, pluginBundles, components);
        this.reader = new ServiceReader(context, components, probe, pluginBundles);
        log.listen(this::failedLate);
    }

    private void failedLate(long bundleId, OsgiLog.Failure failure) {
        PluginInstance instance = pluginBundles.of(bundleId);
        if (instance != null
                && !instance.services()
                        .failures()
                        .containsKey(instance.services().nameOf(failure))) {
            noteRefusal(instance, failure);
            suspects.add(bundleId);
            pluginBundles.markDirty(instance);
        }
    }

    /** A failed activation shows in the component's state, and a failed {@code @Modified} only in the log. */
    private static void noteRefusal(PluginInstance instance, OsgiLog.Failure failure) {
        String name = instance.services().nameOf(failure);
        if (instance.services().components().stream()
                .anyMatch(component -> component.name().equals(name)
                        && failure.cause().startsWith("The " + component.modified() + " method"))) {
            instance.refusals().put(name, ServiceReader.words(name, failure.cause()));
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

    /** Has a version read now and once more later, since Declarative Services may not have acted yet. */
    public void suspect(PluginInstance instance) {
        suspects.add(instance.bundle().getBundleId());
        pluginBundles.markDirty(instance);
    }

    /** Looks again at the components that have failed, since no event tells of their recovery. */
    public void maintain(Stream<PluginInstance> running) {
        probe.release();
        for (long id : List.copyOf(suspects)) {
            suspects.remove(id);
            Optional.ofNullable(pluginBundles.of(id)).ifPresent(pluginBundles::markDirty);
        }
        running.filter(instance -> !instance.services().failures().isEmpty() && reader.hasRecovered(instance))
                .forEach(pluginBundles::markDirty);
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

    /** Has an instance's JDBC drivers register, which comes before any start that may connect. */
    public List<Fault> loadDrivers(PluginInstance instance, Duration deadline) {
        JdbcDrivers drivers = pluginBundles.drivers();
        return drivers.areIn(instance)
                ? after(
                        List.of(instance),
                        "cannot load its JDBC driver",
                        () -> drivers.load(instance),
                        Excuses.NONE,
                        deadline)
                : List.of();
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
            String failure = pluginBundles
                    .watchdog()
                    .await(StartThread.run("run " + instances, loader, code), instances, deadline);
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
                                        "read " + instance,
                                        instance.loader(),
                                        () -> instance.services(reader.read(instance))),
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
                        cause.contains(PluginBundles.OTHERS_CALLBACK)
                                || instance.usage().hasCalledEarly(),
                        Map.of()));
    }

    private List<String> causes(PluginInstance instance, List<OsgiLog.Failure> logged, Excuses excuses) {
        RegisteredServices services = instance.services();
        for (OsgiLog.Failure failure : logged) {
            String cause = ServiceReader.words(services.nameOf(failure), failure.cause());
            if (!excuses.cover(instance, services.nameOf(failure))) {
                return List.of(cause);
            }
            LoggerFactory.getLogger("graft").warn("{}: {}", instance, cause);
            failedLate(instance.bundle().getBundleId(), failure);
        }
        return services.failures().entrySet().stream()
                .filter(found -> !excuses.cover(instance, found.getKey()))
                .flatMap(found -> found.getValue().lines())
                .toList();
    }

    private static boolean isDeclarative(PluginInstance instance) {
        return !instance.header(ComponentConstants.SERVICE_COMPONENT).isEmpty();
    }
}
