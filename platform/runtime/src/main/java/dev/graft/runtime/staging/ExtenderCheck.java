package dev.graft.runtime.staging;

import static dev.graft.runtime.staging.BlueprintEvents.State.CREATED;
import static dev.graft.runtime.staging.BlueprintEvents.State.CREATING;
import static dev.graft.runtime.staging.BlueprintEvents.State.FAILURE;
import static java.util.stream.Collectors.toSet;

import dev.graft.log.Log;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.PluginCode;
import dev.graft.store.revision.Extenders;
import dev.graft.store.revision.Fault;
import java.time.Duration;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Consumer;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Bundle;
import org.osgi.framework.wiring.BundleWiring;

/** Finds out what extenders have made of the bundles that they run, since a start tells nothing of that. */
public final class ExtenderCheck {
    // An extender may work on a thread of its own, or wait for a bundle of the same change.
    private static final Duration PATIENCE = Duration.ofSeconds(1);

    private final BlueprintEvents blueprint;

    public ExtenderCheck(PluginBundles pluginBundles) {
        this.blueprint = new BlueprintEvents(pluginBundles);
    }

    /** Begins to watch versions that are about to start. */
    public Trial begin(List<PluginInstance> starting) {
        return new Trial(starting);
    }

    /** The start of some versions. An extender other than Blueprint's can only throw from its listener, or log. */
    public final class Trial implements Consumer<Log.Failure>, AutoCloseable {
        private final List<PluginInstance> starting;
        private final List<PluginInstance> extended;
        private final Map<PluginInstance, String> failures = new ConcurrentHashMap<>();

        private Trial(List<PluginInstance> starting) {
            this.starting = starting;
            this.extended = starting.stream()
                    .filter(one -> !one.hasBlueprint()
                            && (mark(one).isPresent() || !extenders(one).isEmpty()))
                    .toList();
            Log.get().watchers().add(this);
        }

        @Override
        public void accept(Log.Failure failure) {
            extended.stream()
                    .filter(instance -> isAbout(failure, instance))
                    .forEach(instance -> failures.putIfAbsent(
                            instance, "its extender has failed: " + PluginCode.reason(failure.thrown())));
        }

        /** Begins to follow a Blueprint extender that has come with these, and tells whether there is any to wait for. */
        public boolean listen() {
            return starting.stream().anyMatch(one -> one.hasBlueprint() || one.lends()) && blueprint.listen();
        }

        /** Waits for the extenders, and returns what they have failed at. */
        public List<Fault> faults(Duration deadline) {
            List<PluginInstance> containers = starting.stream()
                    .filter(one -> one.hasBlueprint() && !one.isHalted())
                    .toList();
            boolean listening = listen();
            Task.poll(
                    () -> (!listening || containers.stream().allMatch(one -> isIn(one, CREATED, FAILURE)))
                            && extended.stream()
                                    .allMatch(one -> failures.containsKey(one) || one.isHalted() || showsLife(one)),
                    PATIENCE);
            Task.poll(() -> containers.stream().noneMatch(one -> isIn(one, CREATING)), deadline);
            for (PluginInstance one : containers) {
                if (isIn(one, FAILURE)) {
                    failures.put(
                            one,
                            "its Blueprint container has failed: "
                                    + blueprint.of(one).detail());
                } else if (isIn(one, CREATING)) {
                    failures.put(one, "its Blueprint container was not made within " + ServerSettings.words(deadline));
                }
            }
            return starting.stream()
                    .filter(failures::containsKey)
                    .map(one -> Fault.misfit(one.plugin(), Set.of(), one + " cannot start: " + failures.get(one)))
                    .toList();
        }

        @Override
        public void close() {
            Log.get().watchers().remove(this);
        }
    }

    private boolean isIn(PluginInstance instance, BlueprintEvents.State... states) {
        return List.of(states).contains(blueprint.of(instance).state());
    }

    /** A listener's failure has no message, and the name of its bundle for a logger. */
    private static boolean isAbout(Log.Failure failure, PluginInstance instance) {
        String name = instance.plugin().name();
        if (failure.message().isEmpty()) {
            return Objects.equals(Thread.currentThread().getContextClassLoader(), instance.loader())
                    && (extenders(instance).isEmpty() || extenders(instance).contains(failure.logger()));
        }
        return !failure.logger().startsWith(name)
                && Pattern.compile("(?<![\\w.-])" + Pattern.quote(name) + "(?![\\w-]|\\.\\w)")
                        .matcher(failure.message())
                        .find();
    }

    private static Optional<String> mark(PluginInstance instance) {
        return instance.plugin().library()
                ? Optional.empty()
                : Extenders.otherMark(instance::header, instance::holdsXml);
    }

    /** Returns the names of the extenders that a version is wired to, but for those that come with Graft. */
    private static Set<String> extenders(PluginInstance instance) {
        BundleWiring wiring = instance.wiring().resolvedWires().isEmpty()
                ? null
                : instance.bundle().adapt(BundleWiring.class);
        return Stream.ofNullable(wiring == null ? null : wiring.getRequiredWires("osgi.extender"))
                .flatMap(List::stream)
                .map(wire -> wire.getProvider().getSymbolicName())
                .filter(name -> instance.wiring().resolvedWires().keySet().stream()
                        .anyMatch(provider -> provider.plugin().name().equals(name)))
                .collect(toSet());
    }

    private static boolean showsLife(PluginInstance instance) {
        return !ServiceReferences.registered(instance.bundle()).isEmpty();
    }

    public boolean hasFailed(PluginInstance instance) {
        return instance.hasBlueprint() && isIn(instance, FAILURE);
    }

    /** Names the containers of running plugins that have failed since their start. */
    public List<String> problems(Stream<PluginInstance> running) {
        blueprint.forgetRetired();
        return running.filter(this::hasFailed)
                .map(one -> "the Blueprint container of " + one + " has failed: "
                        + blueprint.of(one).detail())
                .toList();
    }

    /** Says why a version that is started does not run yet, if it does not. */
    public Optional<String> warning(PluginInstance instance) {
        if (instance.bundle().getState() < Bundle.STARTING) {
            return Optional.empty();
        } else if (!instance.hasBlueprint()) {
            return mark(instance)
                    .filter(name -> !showsLife(instance) && extenders(instance).isEmpty())
                    .map(name ->
                            "%s has %s, but no extender has registered a service for it; see that its extender is installed"
                                    .formatted(instance, name));
        }
        return switch (blueprint.of(instance).state()) {
            case GRACE_PERIOD, WAITING ->
                Optional.of("the Blueprint container of " + instance + " waits for "
                        + blueprint.of(instance).detail());
            case NONE, DESTROYED ->
                Optional.of(
                        instance
                                + " does nothing yet, since no Blueprint extender runs it; graft feature install blueprint installs a whole one");
            default -> Optional.empty();
        };
    }
}
