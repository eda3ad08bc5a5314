package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;
import static java.util.function.Predicate.not;

import dev.graft.admin.fetch.FetchedFiles;
import dev.graft.admin.fetch.Fetcher;
import dev.graft.admin.fetch.LocalFiles;
import dev.graft.api.CommandException;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Server;
import dev.graft.runtime.VerbCall;
import dev.graft.settings.layers.Assignment;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.SettingsException;
import dev.graft.store.revision.Content;
import dev.graft.store.revision.Difference;
import dev.graft.store.revision.Draft;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.io.InputStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.Arrays;
import java.util.LinkedHashSet;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.CopyOnWriteArraySet;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** All that {@code apply} is given, be it exports, folders, jars or settings files, as one edit. */
public final class ApplyEdit implements Proposal.Edit, AutoCloseable {
    private static final Pattern ZIP = Pattern.compile("(?i).*\\.zip|mvn:.*[:/]zip([:/].*)?");

    private final Server server;
    private final VerbCall call;
    private final boolean exact;
    private final Fetcher fetcher;
    private final FetchedFiles files;
    private final List<ReleaseEdit> releases = new ArrayList<>();
    private final Set<String> names = new LinkedHashSet<>();
    private final List<Path> placed = new ArrayList<>();
    // The edit runs on the pipeline's thread, which must not wait for the caller.
    private final Set<String> warnings = new CopyOnWriteArraySet<>();

    /** @param exact whether all goes that is not given, but for what is the server's own */
    public ApplyEdit(Server server, VerbCall call, boolean exact) {
        this.server = server;
        this.call = call;
        this.exact = exact;
        this.fetcher = new Fetcher(server, call);
        this.files = new FetchedFiles(server, call, id -> !exact);
    }

    /**
     * Fetches and reads one source.
     *
     * @param sha256 the hash that it must have; empty for any
     */
    public void add(String source, boolean withDependencies, String sha256) throws IOException {
        Optional<Path> local = fetcher.local(source);
        String name = local.map(path -> String.valueOf(path.getFileName()))
                .orElseGet(() -> Fetcher.shown(source).replaceFirst("^https?:.*/", ""));
        names.add(name);
        try {
            if (local.filter(Files::isDirectory).isPresent() && sha256.isEmpty()) {
                addFolder(local.get(), withDependencies);
            } else if (ZIP.matcher(name).matches() || (local.isPresent() && isZipByContent(local.get()))) {
                Release release = ReleaseZip.read(fetcher.pinned(source, sha256), () -> fetcher.temporary("part"));
                releases.add(ReleaseEdit.checked(server, release));
            } else {
                files.add(source, withDependencies, sha256);
            }
        } catch (ZipException e) {
            if (local.filter(path -> path.startsWith(server.home().incoming()) && Files.isRegularFile(path))
                    .isPresent()) {
                Files.delete(local.get());
            }
            throw new CommandException(name + " is refused, and nothing has changed: " + e.getMessage());
        }
    }

    /** An export may have been given any name. */
    private static boolean isZipByContent(Path file) throws IOException {
        if (!Files.isRegularFile(file)
                || file.toString().matches("(?is).*\\.jar")
                || LocalFiles.source(file).isPresent()) {
            return false;
        }
        try (InputStream in = Files.newInputStream(file)) {
            return Arrays.equals(in.readNBytes(2), new byte[] {'P', 'K'});
        }
    }

    private void addFolder(Path path, boolean withDependencies) throws IOException {
        Folder folder = Folder.of(path);
        if (folder.release().isPresent()) {
            releases.add(ReleaseEdit.checked(server, folder.release().get()));
        }
        List<Path> found = Stream.concat(folder.jars().stream(), folder.settings().stream())
                .toList();
        if (!found.isEmpty()) {
            files.addHighest(found);
        }
        if (!LocalFiles.jarsIn(path).isEmpty()) {
            files.add(path.toString(), withDependencies, "");
        } else if (found.isEmpty() && folder.release().isEmpty()) {
            throw CallFailure.misuse(path + " holds no jar or settings file");
        }
    }

    public String subject() {
        return String.join(", ", names);
    }

    /**
     * Has the change made, with the files in place that its checks may read. They stay only if it goes live.
     *
     * @param change proposes this edit, and throws if it is rejected
     */
    public void carryOut(boolean dryRun, Runnable change) throws IOException {
        files.complete();
        long before = server.live().revision().number();
        try {
            for (ReleaseEdit release : releases) {
                release.placeFiles(placed::add);
            }
            change.run();
            if (!dryRun) {
                placed.clear();
                releases.forEach(release -> release.moveStartLevels(warnings::add));
            }
            writtenPids(server)
                    .filter(any -> exact)
                    .ifPresent(pids -> warnings.add("what bundles have written to " + pids + " stays in force"));
        } finally {
            // A verb may also fail once its change is live, as when it waits for a probation.
            if (!dryRun && server.live().revision().number() != before) {
                placed.clear();
            }
            warnings.forEach(call::warn);
        }
    }

    /** Names the PIDs in which a bundle's write is in force, if there are any. */
    static Optional<String> writtenPids(Server server) {
        Settings settings = server.live().routes().settings();
        List<String> pids = settings.pids().stream()
                .filter(pid -> settings.assignments(pid).stream().anyMatch(Assignment::isWritten))
                .sorted()
                .toList();
        return pids.isEmpty() ? Optional.empty() : Optional.of(Difference.summary(pids));
    }

    @Override
    public void apply(Draft draft) throws IOException {
        Content live = server.live().revision().content().withoutWrites();
        OwnPart own = new OwnPart(
                live, server.live().routes().settings(), server.home().config(), warnings::add);
        try {
            if (exact) {
                draft.restore(Content.EMPTY);
            }
            for (ReleaseEdit release : releases) {
                release.apply(draft, live);
                Content added = release.release().content();
                added.plugins().keySet().stream()
                        .filter(not(added.stopped()::contains))
                        .forEach(draft::start);
            }
            // Without --exact, an operator who names a graft.ini means all of it.
            if (!exact && !releases.isEmpty()) {
                own.restore(draft);
            }
            if (!files.local().inputs().isEmpty()) {
                files.apply(draft);
                keepWatched(draft, live);
            }
            if (exact) {
                own.restore(draft);
            }
        } catch (SettingsException e) {
            throw new Rejection(e.problems().stream()
                    .map(problem -> Fault.of(problem.toString()))
                    .toList());
        }
    }

    /** A watched file that is applied as it is live is no change. */
    private void keepWatched(Draft draft, Content live) {
        Path config = server.home().config();
        for (Source old : live.sources().values()) {
            Source next = draft.content().sources().get(old.slot());
            if (next != null
                    && ReleaseEdit.isSameText(old, next)
                    && old.origin(config).directory().equals(next.origin(config).directory())) {
                draft.put(old);
            }
        }
    }

    @Override
    public void close() throws IOException {
        try (fetcher;
                files) {
            for (Path file : placed) {
                // A folder that holds anything else is not deleted.
                Path entry = file;
                while (!entry.equals(server.home().data()) && (entry.toFile().delete() || Files.notExists(entry))) {
                    entry = requireNonNull(entry.getParent());
                }
            }
        }
    }
}
