package dev.graft.admin.fetch;

import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.stream.Collectors;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;

/**
 * The jars that come along with one plugin.
 *
 * @param jars those that are installed, unless a plugin provides the same
 * @param spares those that are installed only if something turns out to need them
 */
public record Dependencies(Plugin user, List<FetchedJar> jars, List<FetchedJar> spares) {
    static Dependencies of(Plugin user) {
        return new Dependencies(user, new ArrayList<>(), new ArrayList<>());
    }

    /** Adds the dependencies of the plugin, or of a jar that comes with it. Returns those that are not spare. */
    List<FetchedJar> add(FetchedJar root, List<FetchedJar> offered, Server server) throws IOException {
        // The POM of a bundle that has jars inside it tells what it was made of, and only its manifest what it needs.
        boolean carried = root.carriesAnyOf(offered);
        boolean ownLog4j = root.has(Jars.LOG4J_PROVIDER);
        for (FetchedJar jar : offered) {
            ownLog4j = ownLog4j || (jar.plugin().name().startsWith(Jars.LOG4J) && jar.has(Jars.LOG4J_PROVIDER));
        }
        Set<Object> platforms = server.platformCapabilities().stream()
                .flatMap(offer -> Stream.ofNullable(offer.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE)))
                .collect(toSet());
        int known = jars.size();
        for (FetchedJar jar : offered) {
            Set<String> packages = jar.exports().keySet();
            boolean provided = !packages.isEmpty()
                    && platforms.containsAll(packages)
                    && !(ownLog4j && packages.contains(Jars.LOG4J));
            if (!Needs.isBuiltIn(jar, server)
                    && jar.hasContent()
                    && jars.stream()
                            .noneMatch(other ->
                                    other.plugin().name().equals(jar.plugin().name()))) {
                (carried || provided ? spares : jars).add(jar);
            }
        }
        return List.copyOf(jars.subList(known, jars.size()));
    }

    /** Adds those that no plugin provides already. */
    void addTo(Draft draft, Server server) throws IOException {
        draft.release(user.id());
        for (FetchedJar dependency : jars) {
            Plugin wanted = dependency.plugin();
            Optional<Plugin> earlierBuild = draft.content().plugins().values().stream()
                    .filter(plugin ->
                            isRebuilt(plugin, wanted, dependency.input().file()))
                    .findFirst();
            if (earlierBuild.isPresent()) {
                dependency.input().store(draft);
                draft.replace(earlierBuild.get().id(), wanted);
            }
            Map<String, Version> exports = dependency.exports();
            Optional<Plugin> present = draft.content().plugins().values().stream()
                    .filter(plugin -> isNoOlder(plugin, wanted)
                            || (!plugin.name().equals(wanted.name())
                                    && provides(server.live().instances().get(plugin.id()), plugin, exports)))
                    .findFirst();
            if (present.isEmpty()) {
                dependency.input().store(draft);
            }
            draft.bring(present.orElse(wanted), user.id());
        }
    }

    /** A snapshot is new code whenever its content is, though its version stays the same but for a build's stamp. */
    private static boolean isRebuilt(Plugin present, Plugin wanted, Path file) {
        Version old = present.version();
        Version now = wanted.version();
        return file.getFileName().toString().contains("-SNAPSHOT")
                && present.name().equals(wanted.name())
                && !present.sha().equals(wanted.sha())
                && List.of(old.getMajor(), old.getMinor(), old.getMicro())
                        .equals(List.of(now.getMajor(), now.getMinor(), now.getMicro()))
                && (old.equals(now) || !old.getQualifier().isEmpty());
    }

    /** A plugin is never swapped for an older one. Only libraries can be there in several major versions. */
    private static boolean isNoOlder(Plugin present, Plugin wanted) {
        return present.name().equals(wanted.name())
                && (wanted.library()
                        ? fits(present.version(), wanted.version())
                        : present.version().compareTo(wanted.version()) >= 0);
    }

    private static boolean provides(@Nullable PluginVersion instance, Plugin plugin, Map<String, Version> packages) {
        if (instance == null || !instance.plugin().equals(plugin) || packages.isEmpty()) {
            return false;
        }
        List<BundleCapability> offered =
                instance.bundle().adapt(BundleRevision.class).getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE);
        return packages.entrySet().stream()
                .allMatch(wanted -> offered.stream()
                        .map(BundleCapability::getAttributes)
                        .anyMatch(export -> wanted.getKey().equals(export.get(BundleRevision.PACKAGE_NAMESPACE))
                                && export.get(Constants.VERSION_ATTRIBUTE) instanceof Version version
                                && fits(version, wanted.getValue())));
    }

    private static boolean fits(Version present, Version wanted) {
        return present.getMajor() == wanted.getMajor() && present.compareTo(wanted) >= 0;
    }

    /** Removes the dependencies that nothing came for and that no plugin which stays is wired to. */
    public static void collect(Draft draft, Server server) {
        Content next = draft.content();
        Set<String> unneeded = next.broughtBy().entrySet().stream()
                .filter(entry -> entry.getValue().isEmpty())
                .map(Map.Entry::getKey)
                .collect(Collectors.toCollection(HashSet::new));
        server.live().instances().forEach((id, instance) -> {
            if (instance.plugin().equals(next.plugins().get(id))
                    && !Set.of().equals(next.broughtBy().get(id))) {
                instance.needs()
                        .forEach(provider -> unneeded.remove(provider.plugin().id()));
            }
        });
        unneeded.forEach(draft::remove);
    }
}
