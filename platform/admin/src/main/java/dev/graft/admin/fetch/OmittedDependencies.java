package dev.graft.admin.fetch;

import static java.util.Objects.requireNonNull;

import dev.graft.api.CommandException;
import dev.graft.runtime.Server;
import java.io.IOException;
import java.util.Comparator;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.regex.Matcher;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Looks for what a bundle from Maven lacks among the dependencies that its POM has as provided or optional. */
final class OmittedDependencies {
    private static final Pattern LEAST = Pattern.compile("\\(version>=(\\d+\\.\\d+\\.\\d+)");

    private final Server server;
    private final Fetcher fetcher;
    private final Map<String, List<String>> listed = new HashMap<>();
    private final Map<String, Optional<FetchedJar>> looked = new HashMap<>();

    OmittedDependencies(Server server, Fetcher fetcher) {
        this.server = server;
        this.fetcher = fetcher;
    }

    /** Returns a jar that closes a gap. */
    Optional<FetchedJar> closing(Needs.Gap gap) throws IOException {
        String coordinates = gap.jar().coordinates();
        if (!listed.containsKey(coordinates)) {
            listed.put(coordinates, server.tools().omittedDependencies(coordinates));
        }
        // Each is a download, so those come first whose names have most in common with the package.
        Set<String> words = Set.copyOf(List.of(gap.name().split("\\W+")));
        Stream<String> likeliestFirst = requireNonNull(listed.get(coordinates)).stream()
                .sorted(Comparator.comparingLong(one -> -Stream.of(one.split("\\W+"))
                        .distinct()
                        .filter(words::contains)
                        .count()));
        return Stream.concat(likeliestFirst, ofOsgi(gap))
                .flatMap(one -> looked.computeIfAbsent(one, this::look).stream())
                .filter(jar -> jar.meets(gap.need()) && !Needs.isBuiltIn(jar, server))
                .findFirst();
    }

    /** POMs name OSGi's whole compendium, which cannot run. Each of its packages is also an artifact of that name. */
    private static Stream<String> ofOsgi(Needs.Gap gap) {
        Matcher least = LEAST.matcher(Needs.filter(gap.need()));
        return gap.name().matches("org\\.osgi\\.(service|util)\\..*")
                ? Stream.of("org.osgi:" + gap.name().replaceFirst("^((\\w+\\.){3}\\w+).*", "$1") + ":"
                        + (least.find() ? least.group(1) : "[0,)"))
                : Stream.empty();
    }

    private Optional<FetchedJar> look(String coordinates) {
        try {
            return Optional.of(FetchedJar.of(fetcher.resolve(coordinates, false).get(0), server));
        } catch (IOException | CommandException notToBeHad) {
            // Nothing says that it is needed. If no other jar closes the gap, that is reported.
            return Optional.empty();
        }
    }
}
