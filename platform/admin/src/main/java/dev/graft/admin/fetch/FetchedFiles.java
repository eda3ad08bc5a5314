package dev.graft.admin.fetch;

import dev.graft.api.CommandException;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.InputFile;
import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;

/** Files from wherever they are, with the dependencies of the jars among them, as one edit. */
public final class FetchedFiles implements Proposal.Edit, AutoCloseable {
    private final Server server;
    private final Fetcher fetcher;
    private final Set<InputFile> named = new LinkedHashSet<>();
    private final List<Dependencies> brought = new ArrayList<>();
    private final Map<String, String> coordinates = new HashMap<>();

    public FetchedFiles(Server server, VerbCall call) {
        this.server = server;
        this.fetcher = new Fetcher(server, call);
    }

    /**
     * Fetches a file, a folder of jars, a URL or an artifact.
     *
     * @param sha256 the hash that it must have; empty for any
     */
    public void add(String source, boolean withDependencies, String sha256) throws IOException {
        Fetcher.Fetched fetched = fetcher.fetch(source, withDependencies, !sha256.isEmpty());
        for (InputFile input : LocalFiles.of(fetched.jars(), server.home()).inputs()) {
            if (!sha256.isEmpty() && !input.sha().equalsIgnoreCase(sha256)) {
                throw new CommandException("%s has the SHA-256 %s, not the one given; nothing was installed"
                        .formatted(input.file().getFileName(), input.sha()));
            }
            named.add(input);
            List<InputFile> all = new ArrayList<>(List.of(input));
            if (input.plugin() != null && fetched.dependencies().isPresent()) {
                Dependencies dependencies =
                        Dependencies.of(input.plugin(), fetched.dependencies().get(), server);
                brought.add(dependencies);
                all.addAll(dependencies.exports().keySet());
            }
            if (source.startsWith("mvn:")) {
                all.forEach(jar -> coordinates.put(jar.sha(), Fetcher.coordinates(source)));
            }
        }
    }

    /** Returns, by the hash of each jar that Maven gave, the artifact that it is or came with. */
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
