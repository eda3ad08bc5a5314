package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNull;

import dev.graft.api.CommandException;
import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Server;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRevision;

/**
 * The jars that come along with one plugin.
 *
 * @param exports for each, its packages and their versions
 */
public record Dependencies(Plugin user, Map<InputFile, Map<String, String>> exports) {
    /** OSGi's jars to compile against, which are made not to run. */
    private static final Pattern COMPILE_ONLY = Pattern.compile("(org\\.)?osgi\\.(core|cmpn|compendium|annotation)");

    static Dependencies of(Plugin user, List<Path> jars, Server server) throws IOException {
        Map<InputFile, Map<String, String>> exports = new LinkedHashMap<>();
        for (Path jar : jars) {
            InputFile input = InputFile.jar(jar, jar.getFileName().toString(), sha -> null);
            Plugin plugin = input.plugin();
            if (plugin == null) {
                throw new CommandException(input.problem());
            }
            Map<String, String> packages =
                    server.tools().exports(jar, plugin.version().toString());
            boolean empty = packages.isEmpty() && !Jars.isBundle(Jars.headers(jar));
            boolean builtIn = !packages.isEmpty() && server.platformPackages().containsAll(packages.keySet());
            if (!empty && !builtIn && !COMPILE_ONLY.matcher(plugin.name()).matches()) {
                exports.put(input, packages);
            }
        }
        return new Dependencies(user, exports);
    }

    /** Adds those that no plugin provides already. */
    void addTo(Draft draft, Server server) throws IOException {
        draft.release(user.id());
        for (Map.Entry<InputFile, Map<String, String>> dependency : exports.entrySet()) {
            Plugin wanted = requireNonNull(dependency.getKey().plugin());
            Optional<Plugin> earlierBuild = draft.content().plugins().values().stream()
                    .filter(plugin ->
                            isRebuilt(plugin, wanted, dependency.getKey().file()))
                    .findFirst();
            if (earlierBuild.isPresent()) {
                dependency.getKey().store(draft);
                draft.rebuild(earlierBuild.get().id(), wanted);
            }
            Optional<Plugin> present = draft.content().plugins().values().stream()
                    .filter(plugin -> isNoOlder(plugin, wanted)
                            || provides(server.live().instances().get(plugin.id()), plugin, dependency.getValue()))
                    .findFirst();
            if (present.isEmpty()) {
                dependency.getKey().store(draft);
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

    private static boolean provides(@Nullable PluginVersion instance, Plugin plugin, Map<String, String> packages) {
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
                                && fits(version, Version.parseVersion(wanted.getValue()))));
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
