package dev.graft.admin.feature;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.admin.fetch.Fetcher;
import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.disk.Blobs;
import dev.graft.store.revision.Feature;
import dev.graft.store.revision.PlainJars;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Comparator;
import java.util.Deque;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.UnaryOperator;
import java.util.stream.Stream;

/** The features that can be had: those of the operator's file and the files that it names, the installed, and Graft's. */
public final class FeatureCatalog {
    private static final int MOST_FILES = 200;

    private final Fetcher fetcher;
    private final VerbCall call;
    private final List<Definition> shipped;
    private final List<Definition> offered = new ArrayList<>();
    private final Map<String, Definition> installed = new TreeMap<>();
    private final Map<String, Feature> records;
    private final Deque<Repository> unread = new ArrayDeque<>();
    private final Set<Repository> seen = new HashSet<>();

    private record Repository(String source, String base) {}

    /** A feature as {@code feature list} shows it. */
    public record Row(String name, String version, String state, String description) {}

    public FeatureCatalog(Server server, Fetcher fetcher, VerbCall call, Optional<String> from) throws IOException {
        this.fetcher = fetcher;
        this.call = call;
        this.shipped = shipped();
        if (from.isPresent()) {
            load(new Repository(from.get(), ""));
        }
        records = server.live().revision().content().features();
        Map<String, FeaturesXml> stored = new HashMap<>();
        for (Feature feature : records.values()) {
            if (!stored.containsKey(feature.file())) {
                String text = new String(server.journal().blobs().read(feature.file()), UTF_8);
                FeaturesXml xml =
                        FeaturesXml.read(new FeaturesFile("the file of " + feature.name(), text, feature.base()));
                stored.put(feature.file(), xml);
                xml.repositories().forEach(source -> note(new Repository(source, feature.base())));
            }
            List<Definition> beside = requireNonNull(stored.get(feature.file())).features();
            beside.stream()
                    .filter(one ->
                            one.name().equals(feature.name()) && one.version().equals(feature.version()))
                    .forEach(one -> installed.put(one.name(), one));
        }
        // What Graft ships is taken from this release, and not from the one that installed another of its features.
        stored.values()
                .forEach(xml -> xml.features().stream()
                        .filter(one -> !one.file().isShipped())
                        .forEach(offered::add));
    }

    private static List<Definition> shipped() throws IOException {
        try (InputStream in = requireNonNull(FeatureCatalog.class.getResourceAsStream("features.xml"))) {
            return FeaturesXml.read(new FeaturesFile("Graft's features", new String(in.readAllBytes(), UTF_8), ""))
                    .features();
        }
    }

    /** Returns the names of Graft's features whose main bundle, which each names last, is among some {@code mvn:} sources. */
    public static List<String> builtAround(List<String> sources) throws IOException {
        UnaryOperator<String> artifact = source -> source.replaceFirst("^(mvn:[^:/]+)[:/]([^:/]+).*", "$1:$2");
        Set<String> artifacts = sources.stream()
                .filter(source -> source.startsWith("mvn:"))
                .map(artifact)
                .collect(toSet());
        return (artifacts.isEmpty() ? List.<Definition>of() : shipped())
                .stream()
                        .filter(one -> !one.description().isEmpty()
                                && artifacts.contains(artifact.apply(one.bundles()
                                        .get(one.bundles().size() - 1)
                                        .source())))
                        .map(Definition::name)
                        .toList();
    }

    private void note(Repository repository) {
        if (seen.size() < MOST_FILES && seen.add(repository)) {
            unread.add(repository);
        }
    }

    private void load(Repository repository) throws IOException {
        String source = repository.source();
        Path file = fetcher.file(source, call.directory().resolve(repository.base()));
        boolean local = !source.matches("(mvn|https?):.*");
        String name = local ? String.valueOf(file) : Fetcher.shown(source);
        String base = local ? String.valueOf(file.getParent()) : "";
        try (InputStream in = Files.newInputStream(file)) {
            FeaturesXml xml = FeaturesXml.read(
                    new FeaturesFile(name, FeaturesXml.decode(in.readNBytes(FeaturesXml.MAX_BYTES + 1), name), base));
            offered.addAll(xml.features());
            xml.repositories().forEach(further -> note(new Repository(further, base)));
        }
    }

    /** Reads one more of the files that others name. Most are never needed, so one that is not to be had only warns. */
    private boolean loadNext() {
        Repository next = unread.poll();
        try {
            if (next != null) {
                load(next);
            }
        } catch (IOException | CommandException | CallFailure e) {
            call.warn("a features file that another names is left out: " + e.getMessage());
        }
        return next != null;
    }

    Map<String, Feature> records() {
        return records;
    }

    Optional<Definition> installed(String name) {
        return Optional.ofNullable(installed.get(name));
    }

    Optional<Definition> builtIn(String name) {
        return shipped.stream()
                .filter(one -> one.isBuiltIn() && one.name().equals(name))
                .findFirst();
    }

    /** Returns the highest version that a reference admits. Graft's own features stand in for Karaf's, in any version. */
    Optional<Definition> find(Definition.Reference wanted) {
        Optional<Definition> found = builtIn(wanted.name());
        for (boolean more = true; found.isEmpty() && more; more = found.isEmpty() && loadNext()) {
            found = offered.stream()
                    .filter(one -> one.name().equals(wanted.name()) && wanted.admits(one.version()))
                    .max(Comparator.comparing(one -> PlainJars.version(one.version())));
        }
        return found.or(() ->
                shipped.stream().filter(one -> one.name().equals(wanted.name())).findFirst());
    }

    Set<String> names() {
        return Stream.concat(offered.stream(), shipped.stream())
                .map(Definition::name)
                .collect(toSet());
    }

    /** Returns the features, with those of all further files if the operator has named one. */
    public List<Row> rows(boolean all) {
        while (all && loadNext()) {
            // Each file may name more.
        }
        Set<List<String>> listed = new HashSet<>();
        return Stream.of(installed.values(), offered, shipped)
                .flatMap(Collection::stream)
                .filter(one -> !one.description().isEmpty() || !one.file().isShipped())
                .filter(one -> listed.add(List.of(one.name(), one.version())))
                .map(one -> new Row(one.name(), one.version(), state(one), one.description()))
                .sorted(Comparator.comparing(Row::name))
                .toList();
    }

    private String state(Definition definition) {
        Feature feature = records.get(definition.name());
        return feature == null || !feature.version().equals(definition.version())
                ? "available"
                : feature.asked() ? "installed" : "dependency";
    }

    /** Returns the paths below {@code data/features} at which an installed feature may have put a file. */
    public static List<String> files(Feature feature, Blobs blobs) throws IOException {
        String text = new String(blobs.read(feature.file()), UTF_8);
        return FeaturesXml.read(new FeaturesFile("the file of " + feature.name(), text, "")).features().stream()
                .flatMap(one -> Stream.concat(Stream.of(one), one.conditionals().stream()))
                .filter(one ->
                        one.name().equals(feature.name()) && one.version().equals(feature.version()))
                .flatMap(one -> one.configs().stream())
                .filter(Definition.Config::external)
                .map(config -> Path.of(config.belowBase()).normalize().toString())
                .toList();
    }
}
