package dev.graft.store.revision;

import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Constants;

/** Knows the marks by which extenders find the bundles that they run. */
public final class Extenders {
    /** The headers that ask for an extender other than Blueprint's. */
    public static final List<String> HEADERS = List.of(
            "Spring-Context",
            "Web-ContextPath",
            "Webapp-Context",
            "Meta-Persistence",
            "DependencyManager-Component",
            "iPOJO-Components");
    /** The header that names Blueprint's descriptors, if they are not in {@code OSGI-INF/blueprint}. */
    public static final String BLUEPRINT = "Bundle-Blueprint";

    private static final Pattern DESCRIPTOR = Pattern.compile("(OSGI-INF/blueprint|META-INF/spring)/[^/]+\\.xml");
    // The service loader mediator runs nothing. Common libraries ask for it, and must stay usable side by side.
    private static final Pattern REQUIREMENT = Pattern.compile(
            "(^|,)\\s*osgi\\.extender\\s*(?=$|[,;])(?!(?:[^,\"]|\"[^\"]*\")*?\"[^\"]*osgi\\.serviceloader\\.)");

    private Extenders() {}

    /** Tells whether an extender runs a bundle. */
    static boolean run(JarFile jar, Attributes headers) {
        return Stream.concat(HEADERS.stream(), Stream.of(BLUEPRINT))
                        .anyMatch(name -> !Jars.header(headers, name).isEmpty())
                || REQUIREMENT
                        .matcher(Jars.header(headers, Constants.REQUIRE_CAPABILITY))
                        .find()
                || jar.stream()
                        .anyMatch(entry -> DESCRIPTOR.matcher(entry.getName()).matches());
    }
}
