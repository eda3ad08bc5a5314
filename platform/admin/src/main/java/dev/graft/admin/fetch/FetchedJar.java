package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;
import static java.util.stream.Collectors.toSet;

import dev.graft.api.CommandException;
import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Server;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.nio.file.Path;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Predicate;
import java.util.jar.Attributes;
import java.util.jar.JarEntry;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.osgi.framework.BundleException;
import org.osgi.framework.Constants;
import org.osgi.framework.Version;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.resource.Capability;
import org.osgi.resource.Requirement;
import org.osgi.resource.Resource;

/**
 * A jar on its way in, with what it offers and needs.
 *
 * @param coordinates Maven's; empty if it came from elsewhere
 */
public record FetchedJar(InputFile input, String coordinates, Attributes headers, Resource declared) {
    private static final Pattern PACKAGE = Pattern.compile("(?!java\\.)[\\w$]+(\\.[\\w$]+)*");

    /** Looks at a jar, and refuses one that cannot be installed. */
    public static FetchedJar of(InputFile input, String coordinates, Server server) throws IOException {
        Plugin plugin = input.plugin();
        if (plugin == null) {
            throw new CommandException(input.problem());
        }
        Attributes headers = Jars.headers(input.file());
        Map<String, String> declaration = new HashMap<>();
        if (Jars.isBundle(headers)) {
            headers.forEach((name, value) -> declaration.put(name.toString(), value.toString()));
        } else {
            String exports = classes(input.file()).stream()
                    .map(name -> name.substring(0, Math.max(0, name.lastIndexOf('/')))
                            .replace('/', '.'))
                    .distinct()
                    .filter(PACKAGE.asMatchPredicate())
                    .map(name -> name + ";version=" + plugin.version())
                    .collect(joining(","));
            if (!exports.isEmpty()) {
                declaration.put(Constants.EXPORT_PACKAGE, exports);
            }
        }
        try {
            return new FetchedJar(input, coordinates, headers, server.parse(declaration));
        } catch (BundleException | IllegalArgumentException e) {
            throw new CommandException(
                    input.file().getFileName() + " has a manifest that OSGi refuses: " + e.getMessage());
        }
    }

    public static FetchedJar of(MavenTools.Artifact artifact, Server server) throws IOException {
        return of(
                InputFile.jar(artifact.file(), artifact.file().getFileName().toString(), sha -> null),
                artifact.coordinates(),
                server);
    }

    private static Set<String> entries(Path file, Predicate<String> which) throws IOException {
        try (JarFile jar = new JarFile(file.toFile(), false)) {
            return jar.stream().map(JarEntry::getName).filter(which).collect(toSet());
        }
    }

    private static Set<String> classes(Path file) throws IOException {
        return entries(file, name -> name.endsWith(".class") && !name.endsWith("-info.class"));
    }

    public Plugin plugin() {
        return requireNonNull(input.plugin());
    }

    boolean has(String entry) throws IOException {
        return !entries(input.file(), entry::equals).isEmpty();
    }

    /** Tells whether there is more in it than what Maven puts into every jar. */
    boolean hasContent() throws IOException {
        return Jars.isBundle(headers)
                || !entries(input.file(), name -> !name.matches(".*/|.*module-info\\.class|META-INF/([^/]*|maven/.*)"))
                        .isEmpty();
    }

    /** Tells whether it is a bundle that has some of these jars inside it, whole or in part. */
    boolean carriesAnyOf(List<FetchedJar> others) throws IOException {
        Set<String> own = plugin().library() || Jars.usesApi(Jars.reader(headers)) ? Set.of() : classes(input.file());
        for (FetchedJar other : own.isEmpty() ? List.<FetchedJar>of() : others) {
            if (Jars.header(headers, Constants.BUNDLE_CLASSPATH)
                            .contains(other.input.file().getFileName().toString())
                    // Many bundles have a copy of the API that they implement.
                    || classes(other.input.file()).stream()
                            .anyMatch(name -> own.contains(name) && !name.startsWith("org/osgi/"))) {
                return true;
            }
        }
        return false;
    }

    /** Returns its packages, each with its version. */
    Map<String, Version> exports() {
        Map<String, Version> exports = new HashMap<>();
        declared.getCapabilities(BundleRevision.PACKAGE_NAMESPACE).stream()
                .map(Capability::getAttributes)
                .forEach(export -> exports.put((String) export.get(BundleRevision.PACKAGE_NAMESPACE), (Version)
                        export.get(Constants.VERSION_ATTRIBUTE)));
        return exports;
    }

    /** Returns what it cannot do without, be it to resolve or to work. Graft brings the service loader mediator itself. */
    List<Requirement> needs() {
        return declared.getRequirements(null).stream()
                .filter(need -> need.getDirectives()
                        .getOrDefault(Constants.RESOLUTION_DIRECTIVE, "mandatory")
                        .equals("mandatory"))
                .filter(need -> !Needs.filter(need).contains("osgi.extender=osgi.serviceloader."))
                .toList();
    }

    public boolean meets(Requirement need) {
        return declared.getCapabilities(need.getNamespace()).stream().anyMatch(offer -> Needs.isMetBy(need, offer));
    }

    @Override
    public String toString() {
        return plugin().toString();
    }
}
