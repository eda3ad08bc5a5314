package dev.graft.admin.fetch;

import dev.graft.runtime.PluginVersion;
import dev.graft.runtime.Server;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.PlainJars;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.util.HashMap;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.osgi.framework.Version;
import org.osgi.framework.wiring.BundleRevision;

/** Names the plain jars from Maven for their coordinates, since the metadata within may be of something shaded in. */
final class MavenNames {
    private final Server server;
    private final Map<String, String> groups = new HashMap<>();

    MavenNames(Server server) {
        this.server = server;
    }

    /** A jar without metadata of its own goes by its artifact's name alone, unless another library has that. */
    FetchedJar name(FetchedJar jar) throws IOException {
        String[] parts = jar.coordinates().split(":", -1);
        String file = jar.input().file().getFileName().toString();
        if (parts.length < 2
                || Jars.isBundle(jar.headers())
                || jar.plugin().name().equals(parts[0] + "." + parts[1])
                || !file.startsWith(parts[1] + "-")) {
            return jar;
        }
        String qualified = parts[0] + "." + parts[1];
        boolean taken = versions(qualified).findAny().isPresent()
                || versions(parts[1]).anyMatch(other -> isAnother(other, jar))
                || !groups.computeIfAbsent(parts[1], artifact -> parts[0]).equals(parts[0]);
        Version version =
                PlainJars.version(file.substring(parts[1].length() + 1).replaceFirst("\\.jar$", ""));
        Plugin plugin =
                new Plugin(taken ? qualified : parts[1], version, jar.plugin().sha(), true);
        return FetchedJar.of(
                new InputFile(jar.input().file(), plugin.sha(), plugin, null, "", false), jar.coordinates(), server);
    }

    private Stream<? extends PluginVersion> versions(String name) {
        return server.live().instances().values().stream()
                .filter(one -> one.plugin().name().equals(name));
    }

    private static boolean isAnother(PluginVersion installed, FetchedJar jar) {
        Set<String> packages = jar.exports().keySet();
        return !packages.isEmpty()
                && installed
                        .bundle()
                        .adapt(BundleRevision.class)
                        .getDeclaredCapabilities(BundleRevision.PACKAGE_NAMESPACE)
                        .stream()
                        .noneMatch(export -> packages.contains(
                                String.valueOf(export.getAttributes().get(BundleRevision.PACKAGE_NAMESPACE))));
    }
}
