package dev.graft.store.revision;

import java.util.List;
import java.util.Optional;
import java.util.function.Predicate;
import java.util.function.UnaryOperator;
import java.util.jar.Attributes;
import java.util.jar.JarFile;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.osgi.framework.Constants;

/** Knows the marks by which extenders find the bundles that they run. */
public final class Extenders {
    /** The headers that ask for an extender other than Blueprint's. */
    private static final List<String> HEADERS = List.of(
            "Spring-Context",
            "Web-ContextPath",
            "Webapp-Context",
            "Meta-Persistence",
            "DependencyManager-Component",
            "iPOJO-Components");
    /** The header that names Blueprint's descriptors, if they are not in {@code OSGI-INF/blueprint}. */
    private static final String BLUEPRINT = "Bundle-Blueprint";

    private static final String BLUEPRINT_FOLDER = "OSGI-INF/blueprint";
    private static final String SPRING_FOLDER = "META-INF/spring";
    private static final Pattern DESCRIPTOR =
            Pattern.compile("(" + BLUEPRINT_FOLDER + "|" + SPRING_FOLDER + ")/[^/]+\\.xml");
    // The service loader mediator runs nothing. Common libraries ask for it, and must stay usable side by side.
    private static final Pattern REQUIREMENT = Pattern.compile(
            "(^|,)\\s*osgi\\.extender\\s*(?=$|[,;])(?!(?:[^,\"]|\"[^\"]*\")*?\"[^\"]*osgi\\.serviceloader\\.)");

    private Extenders() {}

    /** Tells whether a bundle asks for Blueprint, given its headers and the folders that hold XML files. */
    public static boolean asksForBlueprint(UnaryOperator<String> header, Predicate<String> holdsXml) {
        return !header.apply(BLUEPRINT).isEmpty() || holdsXml.test(BLUEPRINT_FOLDER);
    }

    /** Names the header or the descriptors by which a bundle asks for another extender, if it does. */
    public static Optional<String> otherMark(UnaryOperator<String> header, Predicate<String> holdsXml) {
        return HEADERS.stream()
                .filter(name -> !header.apply(name).isEmpty())
                .findFirst()
                .map(name -> "the header " + name)
                .or(() -> Optional.of(SPRING_FOLDER).filter(holdsXml).map(folder -> "descriptors in " + folder));
    }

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
