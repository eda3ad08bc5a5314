package dev.graft.runtime.services;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.ComponentReference;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.requests.WhiteboardServices;
import dev.graft.runtime.staging.PluginBundles;
import dev.graft.runtime.staging.PluginRunner;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;
import org.osgi.framework.AllServiceListener;
import org.osgi.framework.Bundle;
import org.osgi.framework.BundleContext;
import org.osgi.framework.ServiceEvent;
import org.osgi.framework.ServiceReference;

/** Finds the components that lose a service which they cannot do without, or are made anew for another. */
public final class NeededServices {
    private NeededServices() {}

    /** Has a live version read again whenever a service comes or goes that one of its components needs. */
    public static void follow(BundleContext context, PluginBundles pluginBundles, PluginRunner runner) {
        context.addServiceListener((AllServiceListener) event -> {
            PluginInstance provider =
                    pluginBundles.of(event.getServiceReference().getBundle());
            if (provider == null || provider.state().isLive()) {
                users(List.of(event), pluginBundles.all()).forEach(runner::suspect);
            }
        });
    }

    /** Returns the live versions with a component that needs a service of the types in some events. */
    public static Stream<PluginInstance> users(List<ServiceEvent> events, Collection<PluginInstance> all) {
        Set<String> types = events.stream()
                .flatMap(event -> ServiceReferences.types(event.getServiceReference()).stream())
                .collect(toSet());
        return all.stream()
                .filter(user -> user.state() == VersionState.LIVE
                        && user.services()
                                .references()
                                .anyMatch(reference -> reference.mandatory()
                                        && !reference.isWhileLive()
                                        && types.contains(reference.type())));
    }

    /** Tells whether no call may be in a version while services come and go, since parts of it are made anew for that. */
    public static boolean isDisturbed(
            PluginInstance user, List<ServiceReference<?>> coming, List<ServiceReference<?>> going) {
        return user.services()
                        .references()
                        .anyMatch(reference -> reference.fixed()
                                && (going.stream().anyMatch(reference::matches)
                                        || (reference.greedy()
                                                && coming.stream().anyMatch(reference::matches))))
                // That whiteboard builds its application anew for each resource.
                || (Stream.concat(coming.stream(), going.stream()).anyMatch(WhiteboardServices::isForJaxRs)
                        && ServiceReferences.registered(user.bundle()).stream()
                                .anyMatch(WhiteboardServices::isJaxRsRuntime));
    }

    /** Describes the working components of some versions that only the leaving ones can supply. */
    public static List<String> wouldLose(
            Collection<PluginInstance> users, Collection<PluginInstance> leaving, Collection<Bundle> remaining) {
        List<String> losses = new ArrayList<>();
        for (PluginInstance user : users) {
            Set<String> working = user.services().supplied();
            user.services()
                    .references()
                    .filter(reference -> reference.mandatory() && working.contains(reference.component()))
                    .forEach(reference -> {
                        List<String> providers = leaving.stream()
                                .filter(one -> provides(one.bundle(), reference, user))
                                .map(PluginInstance::toString)
                                .toList();
                        if (!providers.isEmpty()
                                && remaining.stream().noneMatch(bundle -> provides(bundle, reference, user))) {
                            losses.add(loss(user, reference, providers));
                        }
                    });
        }
        return losses;
    }

    private static boolean provides(Bundle provider, ComponentReference reference, PluginInstance user) {
        return ServiceReferences.registered(provider).stream()
                .anyMatch(service ->
                        reference.matches(service) && service.isAssignableTo(user.bundle(), reference.type()));
    }

    /** Describes the components of a version that had their services at an earlier reading of it or its predecessor, and lack one now. */
    public static List<String> lostSince(PluginInstance user, RegisteredServices before) {
        Set<String> working = before.supplied();
        // A next version may well ask for more in a component that serves no one, and then only makes the server
        // degraded.
        Predicate<ComponentReference> missed = reference -> before.references()
                        .anyMatch(old -> old.component().equals(reference.component())
                                && old.type().equals(reference.type()))
                || before.components().stream()
                        .anyMatch(old -> old.provides() && old.name().equals(reference.component()));
        return user.services()
                .unsatisfied()
                .filter(reference ->
                        working.contains(reference.component()) && !reference.isWhileLive() && missed.test(reference))
                .map(reference -> loss(
                        user,
                        reference,
                        before.references()
                                .filter(old -> old.component().equals(reference.component())
                                        && old.type().equals(reference.type()))
                                .flatMap(old -> old.providers().stream())
                                .distinct()
                                .toList()))
                .toList();
    }

    private static String loss(PluginInstance user, ComponentReference reference, List<String> providers) {
        return "%s would stop working: its component %s needs a service %s%s"
                .formatted(
                        user,
                        reference.component(),
                        reference.wanted(),
                        providers.isEmpty()
                                ? ""
                                : ", which it has from " + String.join(", ", providers)
                                        + " and this change takes away");
    }

    /** Names the components of running versions that have worked, and lack a service now. */
    public static List<String> problems(Stream<PluginInstance> running) {
        return running.flatMap(user -> user.services()
                        .unsatisfied()
                        .filter(reference ->
                                user.onceSupplied().contains(reference.component()) && !reference.isWhileLive())
                        .map(reference ->
                                "a part of %s has stopped: its component %s needs a service %s, which no plugin provides any longer"
                                        .formatted(user, reference.component(), reference.wanted())))
                .toList();
    }
}
