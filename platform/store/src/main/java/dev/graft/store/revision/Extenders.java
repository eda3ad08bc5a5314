package dev.graft.store.revision;

import java.util.List;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import org.osgi.framework.Constants;

/** Knows the marks by which extenders find the bundles that they run. */
final class Extenders {
    private static final List<String> HEADERS = List.of(
            "Bundle-Blueprint",
            "Spring-Context",
            "Web-ContextPath",
            "Webapp-Context",
            "Meta-Persistence",
            "DependencyManager-Component",
            "iPOJO-Components");
    private static final Pattern DESCRIPTOR = Pattern.compile("(OSGI-INF/blueprint|META-INF/spring)/[^/]+\\.xml");
    // The service loader mediator runs nothing. Common libraries ask for it, and must stay usable side by side.
    private static final Pattern REQUIREMENT = Pattern.compile(
            "(^|,)\\s*osgi\\.extender\\s*(?=$|[,;])(?!(?:[^,\"]|\"[^\"]*\")*?\"[^\"]*osgi\\.serviceloader\\.)");

    private Extenders() {}

    /** Tells whether an extender runs a bundle. */
    static boolean run(JarFile jar, Attributes headers) {
        return HEADERS.stream().anyMatch(name -> !Jars.header(headers, name).isEmpty())
                || REQUIREMENT
                        .matcher(Jars.header(headers, Constants.REQUIRE_CAPABILITY))
                        .find()
                || jar.stream()
                        .anyMatch(entry -> DESCRIPTOR.matcher(entry.getName()).matches());
    }
}
