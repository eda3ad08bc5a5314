package dev.graft.runtime.pipeline;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Proposal;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.ServiceReferences;
import dev.graft.runtime.probation.Switch;
import dev.graft.runtime.routing.Aliases;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.routing.Schedule;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.runtime.services.ServiceViews;
import dev.graft.runtime.tally.Tallies;
import dev.graft.settings.layers.Links;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Plugin;
import java.util.Collection;
import java.util.Collections;
import java.util.HashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.ServiceReference;

/** Whose calls a change can alter, once its new versions run and its routes are made. */
final class Reach {
    private final PipelineContext context;
    private final RoutingTable before;
    private final RoutingTable next;
    private final Content stored;
    private final Set<String> pids;
    private final boolean atStart;
    private final List<PluginInstance> swapped;
    private final List<PluginInstance> staying;
    private final List<ServiceReference<?>> coming;
    private final Set<PluginInstance> receivers = new HashSet<>();
    private final Set<PluginInstance> plugins;
    private final boolean rebinds;
    // The packages of the plain services whose providers change.
    private final Set<String> servicePackages;

    /** @param pids those whose settings differ from the stored revision's */
    Reach(PipelineContext context, LiveState live, RoutingTable next, PlanExecutor executor, Set<String> pids) {
        this.context = context;
        this.before = live.routes();
        this.next = next;
        this.stored = live.revision().content();
        this.pids = pids;
        // A start stages and binds everything, so what differs is told by the revisions alone.
        this.atStart = before.basis().isEmpty();
        this.swapped = Stream.concat(executor.staged().stream(), live.takenOutBy(executor.plan()).stream())
                .filter(one -> !atStart
                        || !one.plugin()
                                .equals(stored.plugins().get(one.plugin().id())))
                .toList();
        this.staying = swapped.isEmpty() ? List.of() : executor.staying();
        this.coming = plainServices(executor.arriving());

        pids.forEach(pid -> receivers.addAll(next.untyped(pid)));
        next.consumers().stream()
                .filter(consumer -> atStart
                        ? pids.contains(consumer.offer().name())
                        : !before.readers(consumer.offer().name()).contains(consumer))
                .forEach(consumer -> receivers.add(consumer.offer().owner()));
        receivers.removeIf(PluginInstance::offersVerbs);

        this.servicePackages = Stream.concat(coming.stream(), plainServices(receivers).stream())
                .flatMap(service -> ServiceReferences.types(service).stream())
                .map(type -> type.substring(0, Math.max(0, type.lastIndexOf('.'))))
                .collect(toSet());

        List<PluginInstance> rebound = next.commands().entrySet().stream()
                .filter(one -> isRebound(one.getValue(), before.commands().get(one.getKey()), Aliases.PID))
                .map(one -> one.getValue().offer().owner())
                .toList();
        this.rebinds = !rebound.isEmpty();
        this.plugins = withUsers(Stream.of(
                        swapped.stream(),
                        receivers.stream(),
                        staying.stream().filter(this::awaitsComing),
                        withUsers(rebound.stream()).stream()
                                .filter(one -> one.usage().runsCommands()))
                .flatMap(Function.identity()));
    }

    private static List<ServiceReference<?>> plainServices(Collection<PluginInstance> providers) {
        return ServiceViews.services(providers).stream()
                .filter(service -> ServiceReferences.kinds(service).isEmpty() && !ServiceReferences.isManaged(service))
                .toList();
    }

    Set<PluginInstance> withUsers(Stream<PluginInstance> some) {
        return context.calls().withUsers(some.toList());
    }

    private boolean awaitsComing(PluginInstance user) {
        return user.services()
                .references()
                .anyMatch(reference -> coming.stream().anyMatch(reference::matches));
    }

    private boolean isRebound(BoundService now, @Nullable BoundService earlier, String pid) {
        return atStart
                ? pids.contains(now.offer().name())
                        || (pids.contains(pid)
                                && !now.equals(next.commands().get(now.offer().name())))
                : !now.equals(earlier);
    }

    private boolean runsOnChanged(BoundService service) {
        return plugins.contains(service.offer().owner()) || service.providers().anyMatch(plugins::contains);
    }

    /** Tells whether it can alter what a check of the next routes finds. */
    boolean affects(String name, SmokeCheck check) {
        SmokeCheck earlier = before.checks().get(name);
        BoundService now = check.service();
        boolean otherOptions = isRebound(now, earlier == null ? null : earlier.service(), SmokeCheck.PID)
                && (earlier == null
                        || !earlier.service()
                                .bound()
                                .fingerprint()
                                .equals(now.bound().fingerprint()));
        return otherOptions
                || isEdited(name)
                || runsOnChanged(now)
                || (isUnknown(name) && check.plugins().anyMatch(this::mayUseChanged));
    }

    /** Tells whether a plugin could look up a service or a command that changes, as far as that shows before it does. */
    private boolean mayUseChanged(PluginInstance user) {
        String imports = user.header(Constants.IMPORT_PACKAGE) + user.header(Constants.EXPORT_PACKAGE);
        return !atStart
                && ((rebinds && user.usage().runsCommands())
                        || servicePackages.stream()
                                .anyMatch(name -> name.startsWith("java.") || imports.contains(name)));
    }

    private boolean mayRunOnChanged(String counted, Stream<PluginInstance> owners) {
        return !context.tallies().hasCalls(counted) && owners.anyMatch(this::mayUseChanged);
    }

    boolean isEdited(String check) {
        return pids.contains(SmokeCheck.PID)
                && !SmokeCheck.definition(before.settings(), check)
                        .equals(SmokeCheck.definition(next.settings(), check));
    }

    /** Which services and commands a check uses shows only when it runs. */
    private boolean isUnknown(String check) {
        return !atStart && !context.checks().hasRun(check);
    }

    /** Tells whether a check runs on one of some versions, or on a plugin that uses one. A new version uses what its old one did. */
    boolean uses(SmokeCheck check, Stream<PluginInstance> some) {
        Set<String> users =
                withUsers(some).stream().map(one -> one.plugin().id()).collect(toSet());
        return check.plugins().anyMatch(one -> users.contains(one.plugin().id()));
    }

    /** Tells whether a check does, or may, meet the settings that a plugin takes itself. */
    boolean meetsSettingsOf(PluginInstance receiver, String name, SmokeCheck check) {
        return uses(check, Stream.of(receiver))
                || (isUnknown(name) && check.plugins().anyMatch(this::mayUseChanged));
    }

    /** Returns the plugins whose own code takes the new settings. */
    Set<PluginInstance> receivers() {
        return receivers;
    }

    /** Returns the plugins that stay, and through which a check reaches the services of other new versions than its own. */
    List<PluginInstance> between(String name, SmokeCheck check) {
        Set<Plugin> own = check.plugins().map(PluginInstance::plugin).collect(toSet());
        Set<String> others =
                swapped.stream().map(one -> one.plugin().id()).collect(Collectors.toCollection(HashSet::new));
        own.forEach(plugin -> others.remove(plugin.id()));
        return staying.stream()
                .filter(user -> !others.isEmpty()
                        && (others.stream().anyMatch(user.usage()::usesServiceOf)
                                || awaitsComing(user)
                                || (isUnknown(name)
                                        && !coming.isEmpty()
                                        && own.contains(user.plugin())
                                        && mayUseChanged(user))))
                .filter(user -> uses(check, Stream.of(user)))
                .toList();
    }

    /**
     * Tells the probations of the change, which has gone live.
     *
     * @param servletsBefore the names of those that were live before it
     */
    Switch asSwitch(Proposal proposal, long revision, long restored, Set<String> servletsBefore, List<String> checked) {
        Set<String> present = new HashSet<>();
        Set<String> touched = new HashSet<>();
        Set<String> added = new HashSet<>();
        next.commands().forEach((name, now) -> {
            present.add(name);
            if (isRebound(now, before.commands().get(name), Aliases.PID)
                    || runsOnChanged(now)
                    || mayRunOnChanged(name, Stream.of(now.offer().owner()))) {
                touched.add(name);
            }
            if (isNew(now)) {
                added.add(name);
            }
        });
        next.schedules().forEach((name, now) -> {
            Schedule earlier = before.schedules().get(name);
            String counted = Tallies.ofSchedule(name);
            present.add(counted);
            if (isRebound(now.service(), earlier == null ? null : earlier.service(), Schedules.PID)
                    || runsOnChanged(now.service())
                    || mayRunOnChanged(counted, Stream.of(now.service().offer().owner()))) {
                touched.add(counted);
            }
            if (atStart ? isNew(now.service()) : earlier == null) {
                added.add(counted);
            }
        });
        context.requests().servlets().forEach((name, owners) -> {
            present.add(name);
            if (!Collections.disjoint(owners, plugins) || mayRunOnChanged(name, owners.stream())) {
                touched.add(name);
            }
            if (atStart ? owners.stream().allMatch(this::isNew) : !servletsBefore.contains(name)) {
                added.add(name);
            }
        });
        added.retainAll(touched);
        Links links = before.settings().links();
        return new Switch(
                proposal,
                revision,
                before.revision(),
                restored,
                touched,
                added,
                present::contains,
                Optional.of(links).filter(old -> !old.equals(next.settings().links())),
                checked);
    }

    /** An alias is as old as its command. */
    private boolean isNew(BoundService service) {
        return atStart
                ? isNew(service.offer().owner())
                : !before.commands().containsKey(service.offer().name());
    }

    private boolean isNew(PluginInstance instance) {
        return !stored.plugins().containsKey(instance.plugin().id());
    }
}
