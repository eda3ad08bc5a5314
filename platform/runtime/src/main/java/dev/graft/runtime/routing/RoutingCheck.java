package dev.graft.runtime.routing;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.plugin.OfferedService;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.SharedStrategies;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Secrets;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.BiPredicate;
import java.util.function.Supplier;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** The check step: makes the next routes, binding again only what the change touches, and finds all that is wrong. */
public final class RoutingCheck {
    private final RoutingTable before;
    private final Settings settings;
    private final Secrets secrets;
    private final Path home;
    private final boolean tolerant;
    private final Supplier<SharedStrategies.Lease> leases;
    private final List<Fault> faults = new CopyOnWriteArrayList<>();
    private final Map<String, List<OfferedService>> readers = new LinkedHashMap<>();
    private final Map<String, List<PluginInstance>> untyped = new HashMap<>();
    private final Map<String, BoundService> commands = new HashMap<>();
    private final Map<String, BoundService> verbs = new TreeMap<>();

    private volatile @Nullable OfferedService beingBound;

    /** @param tolerant whether a command may be left with settings that it cannot use
     * @param leases makes one for each record that is bound. The caller ends those that the live routes do not have
     */
    public RoutingCheck(
            RoutingTable before,
            Settings settings,
            Secrets secrets,
            Path home,
            boolean tolerant,
            Supplier<SharedStrategies.Lease> leases) {
        this.leases = leases;
        this.before = before;
        this.settings = settings;
        this.secrets = secrets;
        this.home = home;
        this.tolerant = tolerant;
    }

    public List<Fault> faults() {
        return faults;
    }

    /**
     * Runs the check, which calls the plugins' record constructors and strategies.
     *
     * @param running of two that claim one name, the earlier keeps it
     * @return the next routes, which are of use only if no plugin is at fault
     */
    public RoutingTable run(List<PluginInstance> running, Duration deadline) {
        AtomicReference<RoutingTable> routes = new AtomicReference<>(before);
        String failure =
                Task.start("check", null, () -> routes.set(build(running))).await(deadline);
        OfferedService culprit = beingBound;
        if (!failure.isEmpty()) {
            if (culprit == null || culprit.owner().isPlatform()) {
                throw new Rejection(Fault.of("the settings cannot be checked: " + failure));
            }
            faults.add(Fault.of(
                    culprit.owner().plugin(),
                    Set.of(culprit.name()),
                    culprit.owner() + " cannot take the settings of " + culprit.name() + ": " + failure));
        }
        return requireNonNull(routes.get());
    }

    private RoutingTable build(List<PluginInstance> running) {
        Map<PluginInstance, RegisteredServices> basis =
                running.stream().collect(Collectors.toMap(instance -> instance, PluginInstance::services));
        StrategyCatalog strategies = gather(running);
        Map<String, List<BoundService>> services = new HashMap<>();
        List<BoundService> consumers = new ArrayList<>();
        Map<PluginInstance, Set<PluginInstance>> held = new HashMap<>();
        readers.forEach((pid, offers) -> {
            for (OfferedService offer : offers) {
                BoundService service = read(offer, offers, strategies);
                services.computeIfAbsent(pid, absent -> new ArrayList<>()).add(service);
                if (offer.kind() == Service.Kind.COMMAND) {
                    commands.put(pid, service);
                } else {
                    consumers.add(service);
                    service.providers()
                            .forEach(provider -> held.computeIfAbsent(offer.owner(), absent -> new HashSet<>())
                                    .add(provider));
                }
            }
        });
        Aliases aliases = new Aliases(before, settings, strategies, secrets, leases, offer -> beingBound = offer);
        commands.putAll(aliases.read(commands));
        RunSections sections = new RunSections(settings, aliases, commands);
        Map<String, Schedule> schedules = Schedule.read(sections, before);
        Map<String, SmokeCheck> checks = SmokeCheck.read(sections, before);
        faults.addAll(tolerant ? List.of() : aliases.faults);
        return new RoutingTable(
                before.revision(),
                settings,
                commands,
                verbs,
                consumers,
                strategies,
                services,
                untyped,
                held,
                basis,
                aliases.idle,
                schedules,
                checks,
                sections.problems,
                before.idle());
    }

    private StrategyCatalog gather(List<PluginInstance> running) {
        Map<List<Object>, OfferedService> names = new HashMap<>();
        Map<Class<?>, List<OfferedService>> strategies = new HashMap<>();
        for (PluginInstance instance : running) {
            instance.services()
                    .untyped()
                    .forEach(pid -> untyped.computeIfAbsent(pid, absent -> new ArrayList<>(1))
                            .add(instance));
            for (OfferedService offer : instance.services().offers()) {
                if (offer.kind() == Service.Kind.STRATEGY) {
                    if (claim(names, List.of(offer.type(), Keys.normal(offer.name())), offer)) {
                        strategies
                                .computeIfAbsent(offer.type(), absent -> new ArrayList<>())
                                .add(offer);
                    }
                } else if (offer.kind() == Service.Kind.COMMAND && instance.offersVerbs()) {
                    BoundService known = before.verbs().get(offer.name());
                    verbs.put(
                            offer.name(),
                            known != null && known.offer().equals(offer)
                                    ? known
                                    : new BoundService(
                                            offer, Binding.of(List.of(), type -> List.of(), home), leases.get()));
                } else if (offer.kind() == Service.Kind.CONSUMER || claim(names, List.of(offer.name()), offer)) {
                    readers.computeIfAbsent(offer.name(), absent -> new ArrayList<>())
                            .add(offer);
                }
            }
        }
        strategies.values().forEach(offers -> offers.sort(Comparator.comparing(OfferedService::name)));
        return new StrategyCatalog(strategies);
    }

    private boolean claim(Map<List<Object>, OfferedService> names, List<Object> name, OfferedService offer) {
        OfferedService holder = names.putIfAbsent(name, offer);
        if (holder != null) {
            faults.add(Fault.misfit(
                    offer.owner().plugin(),
                    Set.of(),
                    "%s cannot start: the %s \"%s\" is already offered by %s"
                            .formatted(offer.owner(), offer.kind(), offer.name(), holder.owner())));
        }
        return holder == null;
    }

    private BoundService read(OfferedService offer, List<OfferedService> sharers, StrategyCatalog strategies) {
        String pid = offer.name();
        BoundService earlier = before.readers(pid).stream()
                .filter(service -> service.offer().kind() == offer.kind())
                .min(Comparator.comparing(service -> !service.offer().equals(offer)))
                .orElse(null);
        boolean same = earlier != null && earlier.offer().equals(offer);
        boolean anyKey = untyped.containsKey(pid);
        if (earlier != null
                && same
                && !settings.changed().contains(pid)
                && anyKey == before.untyped().containsKey(pid)
                && sharers.equals(
                        before.readers(pid).stream().map(BoundService::offer).toList())
                && earlier.hasSameStrategiesIn(before.strategies(), strategies)) {
            return earlier;
        }
        beingBound = offer;
        BiPredicate<Integer, String> foreign = (layer, key) -> anyKey
                || sharers.stream().anyMatch(sharer -> sharer.parameters().field(key) != null);
        Map<List<Object>, Object> made =
                earlier != null && same ? earlier.bound().made() : Map.of();
        SharedStrategies.Lease lease = leases.get();
        BoundService service = new BoundService(
                offer, new Binding(settings.of(pid).layers(), 0, strategies, home, foreign, made, lease), lease);
        service.problems.addAll(settings.of(pid).problems());
        service.note(service.bound(), secrets);
        if (service.problems.isEmpty()) {
            checkProfiles(service, strategies);
        }
        judge(service, earlier);
        return service;
    }

    /** Checks the profiles that are not active too, since a call or the next start may name one. */
    private void checkProfiles(BoundService service, StrategyCatalog strategies) {
        String pid = service.offer().name();
        for (String profile : settings.knownProfiles(pid)) {
            if (settings.activeProfiles().contains(profile)) {
                continue;
            }
            try {
                service.note(service.with(settings.profiles(pid, List.of(profile)), strategies, leases.get()), secrets);
            } catch (SettingsException meantForAnotherMachine) {
                LoggerFactory.getLogger("graft").debug("the profile {} of {} is checked when it is used", profile, pid);
            }
        }
    }

    /** A consumer needs its record. A command must only not be worse off than it is now. */
    private void judge(BoundService service, @Nullable BoundService earlier) {
        OfferedService offer = service.offer();
        boolean command = offer.kind() == Service.Kind.COMMAND;
        if (command && tolerant) {
            return;
        }
        Set<String> known = earlier == null || !command
                ? Set.of()
                : earlier.problems.stream().map(Problem::message).collect(toSet());
        List<String> causes = new ArrayList<>();
        service.problems.stream()
                .filter(problem -> !known.contains(problem.message()))
                .forEach(problem -> causes.add(problem.toString()));
        if (!tolerant) {
            causes.addAll(service.misfitsSince(earlier));
        }
        for (String key : service.bound().report().missing()) {
            if (!command) {
                causes.add("\"%s\" is required; set it in the settings of %s".formatted(key, offer.name()));
            } else if (earlier != null
                    && earlier.bound().report().missing().stream()
                            .noneMatch(old -> (key + ".").startsWith(old + "."))) {
                causes.add("calls of %s that work now would lack the required \"%s\"; set it in its settings"
                        .formatted(offer.name(), key));
            }
        }
        String failureWords = offer.owner().state().isStaged()
                ? offer.owner() + " cannot start: "
                : settings.changed().contains(offer.name()) ? "" : offer.owner() + " would break: ";
        Effective effective = settings.of(offer.name());
        Set<String> pids = Stream.concat(Stream.of(offer.name()), effective.refers().stream())
                .collect(toSet());
        causes.stream()
                .distinct()
                .forEach(cause -> faults.add(
                        new Fault(failureWords + cause, offer.owner().plugin().id(), pids, true, effective.files())));
    }
}
