package dev.graft.admin.fetch;

import static java.util.stream.Collectors.groupingBy;
import static java.util.stream.Collectors.toList;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.MavenTools;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.LinkedHashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;

/** Files from wherever they are, with the dependencies of the jars among them, as one edit. */
public final class FetchedFiles implements Proposal.Edit, AutoCloseable {
    private final Server server;
    private final VerbCall call;
    private final Fetcher fetcher;
    private final MavenNames names;
    private final Predicate<String> stays;
    private final Set<InputFile> named = new LinkedHashSet<>();

    private final Map<Path, FetchedJar> looked = new HashMap<>();
    private final List<Dependencies> brought = new ArrayList<>();
    private final Map<String, String> coordinates = new HashMap<>();

    public FetchedFiles(Server server, VerbCall call) {
        this(server, call, id -> true);
    }

    /** @param stays tells by their ids the live plugins that the jars can count on */
    public FetchedFiles(Server server, VerbCall call, Predicate<String> stays) {
        this.stays = stays;
        this.server = server;
        this.call = call;
        this.fetcher = new Fetcher(server, call);
        this.names = new MavenNames(server);
    }

    /**
     * Fetches a file, a folder of jars, a URL or an artifact.
     *
     * @param sha256 the hash that it must have; empty for any
     */
    public void add(String source, boolean withDependencies, String sha256) throws IOException {
        Fetcher.Fetched fetched = fetcher.fetch(source, withDependencies, !sha256.isEmpty());
        for (InputFile input : LocalFiles.of(fetched.files(), server.home()).inputs()) {
            Fetcher.requireHash(input.file().getFileName().toString(), input.sha(), sha256);
            note(input, fetched.coordinates());
            if (input.plugin() == null
                    || (fetched.coordinates().isEmpty()
                            && fetched.dependencies().isEmpty())) {
                named.add(input);
                continue;
            }
            FetchedJar root = names.name(FetchedJar.of(input, fetched.coordinates(), server));
            named.add(root.input());
            if (fetched.dependencies().isPresent()) {
                looked.put(input.file(), root);
                Dependencies dependencies = Dependencies.of(root.plugin());
                brought.add(dependencies);
                dependencies.add(root, look(fetched.dependencies().get()), server);
            }
        }
    }

    /** Takes local files as the watched folders do: of several jars of one plugin, the highest version. */
    public void addHighest(List<Path> files) {
        List<InputFile> inputs = LocalFiles.of(files, server.home()).inputs();
        Map<String, Plugin> highest = WatchedFile.highestVersions(inputs.stream()
                .map(input -> new WatchedFile("", input.sha(), input.plugin()))
                .toList());
        inputs.stream()
                .filter(input ->
                        input.plugin() == null || highest.remove(input.plugin().id(), input.plugin()))
                .forEach(named::add);
    }

    private void note(InputFile input, String artifact) {
        if (!artifact.isEmpty()) {
            coordinates.put(input.sha(), artifact);
        }
    }

    private List<FetchedJar> look(List<MavenTools.Artifact> artifacts) throws IOException {
        List<FetchedJar> jars = new ArrayList<>();
        for (MavenTools.Artifact artifact : artifacts) {
            FetchedJar jar = looked.containsKey(artifact.file())
                    ? looked.get(artifact.file())
                    : names.name(FetchedJar.of(artifact, server));
            looked.put(artifact.file(), jar);
            note(jar.input(), jar.coordinates());
            jars.add(jar);
        }
        return jars;
    }

    /** Follows the last {@link #add}, and makes up for what the jars from Maven would lack. */
    public void complete() throws IOException {
        if (brought.isEmpty()) {
            return;
        }
        Needs needs = new Needs(server, stays);
        jars().forEach(needs::take);
        brought.forEach(dependencies -> dependencies.jars().forEach(needs::take));
        OmittedDependencies omitted = new OmittedDependencies(server, fetcher);
        Set<Needs.Gap> tried = new HashSet<>();
        while (true) {
            takeSpares(needs);
            Optional<Needs.Gap> gap = needs.gaps().stream()
                    .filter(one -> !one.jar().coordinates().isEmpty() && tried.add(one))
                    .findFirst();
            if (gap.isEmpty()) {
                break;
            }
            Optional<FetchedJar> found = omitted.closing(gap.get());
            if (found.isPresent()) {
                bringAlong(found.get(), gap.get(), needs);
            }
        }
        for (Map.Entry<FetchedJar, List<Needs.Gap>> lacking : needs.gaps().stream()
                .filter(gap -> !gap.need().getNamespace().matches("osgi\\.(ee|native|wiring\\.(host|bundle))"))
                .collect(groupingBy(Needs.Gap::jar, LinkedHashMap::new, toList()))
                .entrySet()) {
            loosen(lacking.getKey(), lacking.getValue());
        }
    }

    /** Tells whether the named jars, taken alone, lack something to resolve. */
    public boolean lackAnything() throws IOException {
        Needs needs = new Needs(server, stays);
        jars().forEach(needs::take);
        return !needs.gaps().isEmpty();
    }

    private void takeSpares(Needs needs) {
        List<FetchedJar> spares =
                brought.stream().flatMap(one -> one.spares().stream()).toList();
        needs.takeNeeded(spares)
                .forEach(jar -> brought.stream()
                        .filter(one -> one.spares().remove(jar))
                        .forEach(one -> one.jars().add(jar)));
    }

    private void bringAlong(FetchedJar jar, Needs.Gap gap, Needs needs) throws IOException {
        call.remark("adding %s, since %s needs its %s".formatted(jar.coordinates(), gap.jar(), gap));
        Dependencies owner = brought.stream()
                .filter(one ->
                        one.user().equals(gap.jar().plugin()) || one.jars().contains(gap.jar()))
                .findFirst()
                .orElseThrow();
        List<FetchedJar> all = look(fetcher.resolve(jar.coordinates(), true));
        owner.jars().add(all.get(0));
        needs.take(all.get(0));
        // Maven would not have brought these either.
        all.stream().skip(1).filter(spare -> !Needs.isBuiltIn(spare, server)).forEach(owner.spares()::add);
    }

    /** A library's POM says that it works without them. What an operator has named to run must have all that it asks for. */
    private void loosen(FetchedJar jar, List<Needs.Gap> gaps) throws IOException {
        boolean isNamed = named.contains(jar.input());
        if (jar.coordinates().isEmpty()
                || Jars.usesApi(Jars.reader(jar.headers()))
                || (isNamed && !jar.plugin().library())
                || server.settings().trustStore().isPresent()) {
            return;
        }
        Path copy = fetcher.temporary(jar.input().file().getFileName().toString());
        try (OutputStream out = Files.newOutputStream(copy)) {
            server.tools()
                    .loosen(
                            jar.input().file(),
                            gaps.stream().map(Needs.Gap::name).collect(toSet()),
                            gaps.stream().map(gap -> gap.need().getNamespace()).collect(toSet()),
                            out);
        }
        FetchedJar loose = FetchedJar.of(new MavenTools.Artifact("", copy), server);
        if (named.remove(jar.input())) {
            named.add(loose.input());
        }
        brought.forEach(one -> one.jars()
                .replaceAll(other -> other.input().sha().equals(jar.input().sha()) ? loose : other));
        call.warn(
                "%s asks for %s, which neither its POM nor the server has; as on a class path, it is installed without"
                        .formatted(
                                jar,
                                Difference.summary(
                                        gaps.stream().map(Needs.Gap::toString).toList())));
    }

    /** Returns those of the named files that are sound jars. */
    List<FetchedJar> jars() throws IOException {
        List<FetchedJar> jars = new ArrayList<>();
        for (InputFile input : named) {
            if (input.plugin() != null) {
                jars.add(
                        looked.containsKey(input.file()) ? looked.get(input.file()) : FetchedJar.of(input, "", server));
            }
        }
        return jars;
    }

    List<Dependencies> dependencies() {
        return brought;
    }

    /** Returns the artifact of each jar that Maven gave, by its hash. */
    public Map<String, String> coordinates() {
        return coordinates;
    }

    public LocalFiles local() {
        return new LocalFiles(List.copyOf(named));
    }

    @Override
    public void apply(Draft draft) throws IOException {
        local().apply(draft);
        for (Dependencies dependencies : brought) {
            dependencies.addTo(draft, server);
        }
        Dependencies.collect(draft, server);
    }

    @Override
    public void close() throws IOException {
        fetcher.close();
    }
}
