package dev.graft.runtime.dormant;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.api.Commands;
import dev.graft.runtime.classpath.ClassPaths;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.RegisteredServices;
import dev.graft.runtime.routing.Aliases;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.shape.Service;
import dev.graft.settings.tree.Keys;
import dev.graft.store.revision.Extenders;
import dev.graft.store.revision.Jars;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.function.Predicate;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.service.cm.ConfigurationPlugin;

/**
 * Decides which plugins start for one command, and describes the others from their classes. Where it cannot tell, a plugin
 * starts. One that a call turns out to need after all is woken then.
 */
public final class Dormancy {
    // Every plugin names these, and none gets them from another.
    private static final Pattern PLATFORM = Pattern.compile(
            "dev\\.graft\\.api\\..*|org\\.osgi\\.(framework|service\\.(cm|metatype|log))\\..*|java\\.lang\\.Object");

    private final Optional<String> command;
    private final KnownOffers known;
    private final ClassPaths classPaths;
    private final Map<String, JarOffers> offers = new ConcurrentHashMap<>();
    private final Map<String, String> code = new HashMap<>();
    private final Set<String> wanted = ConcurrentHashMap.newKeySet();

    /** @param command the one that is to run, or an empty name if none is; nothing if all plugins start */
    public Dormancy(Optional<String> command, KnownOffers known, ClassPaths classPaths) {
        this.command = command;
        this.known = known;
        this.classPaths = classPaths;
    }

    /** Returns those of some staged versions that are to start, and leaves the others dormant. */
    public synchronized List<PluginInstance> select(
            List<PluginInstance> staged, Collection<PluginInstance> all, Settings settings) throws IOException {
        staged.forEach(one -> one.onceSupplied().addAll(known.supplied(one.plugin())));
        if (command.isEmpty()) {
            return staged;
        }
        List<PluginInstance> plugins =
                all.stream().filter(one -> !one.plugin().library()).toList();
        Map<PluginInstance, RegisteredServices> described = new HashMap<>();
        for (PluginInstance one : plugins) {
            described.put(one, staged.contains(one) ? offers(one).describe(one) : one.services());
        }
        String name = Optional.ofNullable(settings.of(Aliases.PID).flat().get(command.get()))
                .map(alias -> String.join(" ", alias.texts()).strip().split("\\s", 2)[0])
                .orElse(command.get());
        Predicate<RegisteredServices> hasIt = services -> services.offers().stream()
                .anyMatch(offer -> offer.kind() == Service.Kind.COMMAND
                        && List.of(name, command.get()).contains(offer.name()));
        List<PluginInstance> owners = new ArrayList<>(
                plugins.stream().filter(one -> hasIt.test(described.get(one))).toList());
        // New settings may bring up a component that was inactive when the server last ran.
        for (PluginInstance one : owners.isEmpty() && !name.isEmpty() ? plugins : List.<PluginInstance>of()) {
            if (hasIt.test(JarOffers.declared(one).describe(one))) {
                owners.add(one);
            }
        }
        Deque<PluginInstance> open = new ArrayDeque<>(owners);
        plugins.stream()
                .filter(one -> wanted.contains(one.plugin().id())
                        || (!name.isEmpty() && owners.isEmpty() && isUnknown(one) && Jars.usesApi(one::header)))
                .forEach(open::add);
        String values = settings.pids().stream()
                .flatMap(pid -> settings.of(pid).flat().values().stream())
                .map(one -> one.key() + one.texts())
                .collect(joining());
        for (Set<PluginInstance> seen = new HashSet<>(); !open.isEmpty(); ) {
            PluginInstance user = open.remove();
            if (seen.add(user)) {
                wanted.add(user.plugin().id());
                for (PluginInstance other : plugins) {
                    if (!seen.contains(other) && needs(user, other, requireNonNull(described.get(other)), values)) {
                        open.add(other);
                    }
                }
            }
        }
        staged.stream()
                .filter(one -> described.containsKey(one)
                        && !wanted.contains(one.plugin().id()))
                .forEach(one -> one.leaveDormant(requireNonNull(described.get(one))));
        return staged.stream().filter(one -> !one.isDormant()).toList();
    }

    /** @param values the text of all settings, in which a strategy may be chosen */
    private boolean needs(PluginInstance user, PluginInstance other, RegisteredServices described, String values)
            throws IOException {
        JarOffers offered = offers(other);
        boolean extended = user.hasBlueprint()
                || Extenders.otherMark(user::header, user::holdsXml).isPresent();
        if (user.needs().contains(other)
                || offered.types().contains(ConfigurationPlugin.class.getName())
                || (other.lends()
                        && (extended
                                || (!classPaths.services(other).isEmpty()
                                        && classPaths.librariesOf(user).contains(other))))
                || (!offered.whole() && !Collections.disjoint(user.needs(), other.needs()))) {
            return true;
        }
        Stream<String> strategies = described.offers().stream()
                .filter(offer -> offer.kind() == Service.Kind.STRATEGY)
                .map(offer -> offer.type().getName());
        if (offered.whole()
                && Stream.concat(offered.types().stream(), strategies).allMatch(PLATFORM.asMatchPredicate())) {
            return false;
        }
        String text = code(user);
        Predicate<String> named = type -> text.contains(type) || text.contains(type.replace('.', '/'));
        // A class file has a type as a constant of its own, after its length, only where the code does more than pass
        // it on.
        Predicate<String> used =
                type -> text.contains(type) || text.contains((char) type.length() + type.replace('.', '/'));
        return offered.types().stream()
                        .anyMatch(PLATFORM.asMatchPredicate().negate().and(used))
                || (!offered.whole() && named.test(Commands.class.getName()) && Jars.usesApi(other::header))
                || described.offers().stream()
                        .anyMatch(offer -> offer.kind() == Service.Kind.STRATEGY
                                && named.test(offer.type().getName())
                                && (text.contains(offer.name())
                                        || Keys.normal(values).contains(Keys.normal(offer.name()))));
    }

    private JarOffers offers(PluginInstance instance) throws IOException {
        JarOffers found = offers.get(instance.plugin().sha());
        if (found == null) {
            Optional<JarOffers> seen = known.of(instance.plugin());
            found = seen.isPresent() ? seen.get().withDeclaredTypes(instance) : JarOffers.declared(instance);
            offers.put(instance.plugin().sha(), found);
        }
        return found;
    }

    private String code(PluginInstance instance) throws IOException {
        if (!code.containsKey(instance.plugin().sha())) {
            code.put(
                    instance.plugin().sha(),
                    String.join("\n", JarOffers.entries(instance).values()));
        }
        return requireNonNull(code.get(instance.plugin().sha()));
    }

    private boolean isUnknown(PluginInstance instance) {
        return known.of(instance.plugin()).isEmpty();
    }

    /** Names the dormant plugins whose activators have never run here, so that they may offer more than is known. */
    public List<String> undescribed(Collection<PluginInstance> all) {
        return all.stream()
                .filter(one -> one.isDormant()
                        && Stream.ofNullable(offers.get(one.plugin().sha())).anyMatch(found -> !found.whole()))
                .map(PluginInstance::toString)
                .sorted()
                .toList();
    }

    /** Has a plugin and all that it needs start with the next change that tries them again. */
    public void want(PluginInstance instance, Collection<PluginInstance> all, Settings settings) {
        wanted.add(instance.plugin().id());
        try {
            var unused = select(List.of(), all, settings);
        } catch (IOException e) {
            throw new UncheckedIOException(e);
        }
    }

    /** Returns the ids of the plugins that are needed, but dormant. */
    public List<String> toWake(Collection<PluginInstance> all) {
        return all.stream()
                .filter(PluginInstance::isDormant)
                .map(one -> one.plugin().id())
                .filter(wanted::contains)
                .toList();
    }

    /** Tells whether a version is to run what it has marked {@code @WhileLive}. One command starts no timer. */
    public boolean goesLive(PluginInstance instance) {
        return command.isEmpty() || instance.services().providesWhileLive();
    }
}
