package dev.graft.runtime.plan;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toSet;

import dev.graft.store.revision.Content;
import dev.graft.store.revision.Plugin;
import java.util.ArrayDeque;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.function.Function;
import java.util.stream.IntStream;
import java.util.stream.Stream;

/**
 * Decides which jars a plugin finds classes and resources in by name, as it would on a class path: those that it is
 * wired to, their dependencies, those installed with it, and the providers of their services.
 *
 * @param jars by id, all that are resolved
 */
public record Libraries(Map<String, Jar> jars, Content content) {
    /**
     * What the decision needs of one jar.
     *
     * @param lends whether it is there for others to use
     * @param wires the ids of the plugins that it is wired to
     * @param packages those that it exports
     * @param services the paths below its {@code META-INF/services}
     * @param servesJdk whether one of those names an interface of the JDK
     */
    public record Jar(
            Plugin plugin,
            boolean lends,
            Set<String> wires,
            Set<String> packages,
            Set<String> services,
            boolean servesJdk) {}

    /**
     * Returns the ids of a plugin's libraries, the nearest first, and of each name only one version.
     *
     * @param preferred the ids of those that it has used before
     */
    public List<String> of(String id, Set<String> preferred) {
        Map<String, Jar> found = new LinkedHashMap<>();
        reach(Stream.of(id), found, this::wired);
        reach(preferred.stream().sorted(), found, this::wired);
        Stream<String> companions = content.together().stream()
                .filter(ids -> ids.contains(id))
                .flatMap(Set::stream)
                .filter(this::lends);
        reach(
                Stream.concat(
                        found.values().stream().map(jar -> jar.plugin().id()).toList().stream(),
                        newestFirst(companions)),
                found,
                this::needed);
        List<String> providers = newestFirst(jars.keySet().stream()
                        .filter(other -> lends(other) && !jar(other).services().isEmpty()))
                .toList();
        for (int known = 0; known < found.size(); ) {
            known = found.size();
            Set<String> packages = found.values().stream()
                    .flatMap(jar -> jar.packages().stream())
                    .collect(toSet());
            for (String provider : providers) {
                if (!found.containsKey(jar(provider).plugin().name())
                        && serves(provider, packages)
                        && agrees(provider, found)) {
                    reach(Stream.of(provider), found, this::needed);
                }
            }
        }
        return found.values().stream()
                .filter(Jar::lends)
                .map(jar -> jar.plugin().id())
                .filter(not(id::equals))
                .toList();
    }

    private void reach(Stream<String> start, Map<String, Jar> byName, Function<String, Stream<String>> next) {
        Set<String> seen = new HashSet<>();
        for (Deque<String> open = new ArrayDeque<>(start.toList()); !open.isEmpty(); ) {
            String id = open.remove();
            Jar jar = jars.get(id);
            if (jar != null
                    && seen.add(id)
                    && byName.computeIfAbsent(jar.plugin().name(), absent -> jar)
                            .plugin()
                            .equals(jar.plugin())) {
                next.apply(id).forEach(open::add);
            }
        }
    }

    private Stream<String> wired(String id) {
        return jar(id).wires().stream().sorted();
    }

    private Stream<String> needed(String id) {
        return Stream.concat(
                wired(id),
                content.broughtBy().entrySet().stream()
                        .filter(entry -> entry.getValue().contains(id))
                        .map(Map.Entry::getKey));
    }

    /** A provider for the JDK changes what every plugin gets, so it counts only if it came for none of them. */
    private boolean serves(String id, Set<String> packages) {
        return jar(id).services().stream().anyMatch(service -> isWithin(service, packages))
                || (jar(id).servesJdk()
                        && !content.broughtBy().containsKey(id)
                        && content.together().stream()
                                .noneMatch(
                                        ids -> ids.contains(id) && !ids.stream().allMatch(this::lends)));
    }

    /** A file is named for an interface, or else lies in folders that begin as a package does. */
    private static boolean isWithin(String service, Set<String> packages) {
        if (!service.contains("/")) {
            return packages.contains(service.substring(0, Math.max(0, service.lastIndexOf('.'))));
        }
        return IntStream.range(0, service.length())
                .filter(end -> service.charAt(end) == '/')
                .anyMatch(end -> packages.contains(service.substring(0, end).replace('/', '.')));
    }

    /** A provider that is wired to another version of a library implements that version's interfaces. */
    private boolean agrees(String provider, Map<String, Jar> byName) {
        return wired(provider)
                .flatMap(id -> Stream.ofNullable(jars.get(id)))
                .allMatch(jar ->
                        byName.getOrDefault(jar.plugin().name(), jar).plugin().equals(jar.plugin()));
    }

    private Stream<String> newestFirst(Stream<String> ids) {
        return ids.sorted(Comparator.comparing((String id) -> jar(id).plugin().name())
                .thenComparing(id -> jar(id).plugin().version(), Comparator.reverseOrder()));
    }

    private boolean lends(String id) {
        return jars.containsKey(id) && jar(id).lends();
    }

    private Jar jar(String id) {
        return requireNonNull(jars.get(id));
    }
}
