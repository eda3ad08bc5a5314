package dev.graft.admin.fetch;

import static java.util.function.Predicate.not;

import dev.graft.runtime.Server;
import java.util.ArrayList;
import java.util.Collection;
import java.util.List;
import java.util.function.Predicate;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import org.osgi.framework.Constants;
import org.osgi.framework.wiring.BundleCapability;
import org.osgi.framework.wiring.BundleRequirement;
import org.osgi.framework.wiring.BundleRevision;
import org.osgi.resource.Capability;
import org.osgi.resource.Requirement;

/** Works out, before anything is installed, what a set of jars would lack, and which spare jars make up for it. */
public final class Needs {
    private static final Pattern NAME = Pattern.compile("\\(osgi\\.wiring\\.\\w+=([^)]+)\\)");

    private final List<Capability> present;
    private final List<FetchedJar> taken = new ArrayList<>();

    /** A requirement that keeps a jar from resolving. */
    public record Gap(FetchedJar jar, Requirement need) {
        /** Returns the package or bundle, or else the filter. */
        public String name() {
            Matcher name = NAME.matcher(filter(need));
            return name.find() ? name.group(1) : filter(need);
        }

        boolean isPackage() {
            return need.getNamespace().equals(BundleRevision.PACKAGE_NAMESPACE);
        }

        @Override
        public String toString() {
            return (isPackage() ? "package" : need.getNamespace()) + " " + name();
        }
    }

    /** @param stays tells by their ids the live plugins that can be counted on */
    public Needs(Server server, Predicate<String> stays) {
        present = new ArrayList<>(server.platformCapabilities());
        server.live().instances().forEach((id, instance) -> {
            BundleRevision revision = instance.bundle().adapt(BundleRevision.class);
            if (revision != null && stays.test(id)) {
                present.addAll(revision.getCapabilities(null));
            }
        });
    }

    static String filter(Requirement need) {
        return need.getDirectives().getOrDefault(Constants.FILTER_DIRECTIVE, "");
    }

    static boolean isMetBy(Requirement need, Capability offer) {
        return need.getNamespace().equals(offer.getNamespace())
                && ((BundleRequirement) need).matches((BundleCapability) offer);
    }

    /** Tells whether a jar is one of Graft's own bundles, or one that OSGi has made only to compile against. */
    public static boolean isBuiltIn(FetchedJar jar, Server server) {
        String name = jar.plugin().name();
        return name.matches("(org\\.)?osgi\\.(core|cmpn|compendium|enterprise|annotation)")
                || name.equals("org.apache.felix.framework")
                || (!jar.plugin().library()
                        && server.platformCapabilities().stream()
                                .anyMatch(offer ->
                                        name.equals(offer.getAttributes().get("osgi.identity"))));
    }

    public void take(FetchedJar jar) {
        if (!taken.contains(jar)) {
            taken.add(jar);
        }
    }

    public boolean isMet(Requirement need) {
        return present.stream().anyMatch(offer -> isMetBy(need, offer))
                || taken.stream().anyMatch(jar -> jar.meets(need));
    }

    /** Takes those of the spare jars that something taken needs, and returns them. */
    public List<FetchedJar> takeNeeded(Collection<FetchedJar> spares) {
        int known = taken.size();
        for (int next = 0; next < taken.size() && !spares.isEmpty(); next++) {
            for (Requirement need : taken.get(next).needs()) {
                spares.stream()
                        .filter(spare -> spare.meets(need))
                        .findFirst()
                        .filter(spare -> !isMet(need))
                        .ifPresent(taken::add);
            }
        }
        return List.copyOf(taken.subList(known, taken.size()));
    }

    public List<Gap> gaps() {
        return taken.stream()
                .flatMap(jar -> jar.needs().stream()
                        .filter(need -> need.getDirectives()
                                .getOrDefault(Constants.EFFECTIVE_DIRECTIVE, "resolve")
                                .equals("resolve"))
                        .filter(not(this::isMet))
                        .map(need -> new Gap(jar, need)))
                .toList();
    }
}
