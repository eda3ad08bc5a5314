package dev.graft.store.journal;

import dev.graft.settings.json.Json;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.disk.Storage;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest rejections, for the log and the history. */
public final class Rejections {
    public static final String FILE = "rejections.json";

    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final int KEPT = 100;
    private static final int LONGEST_REASON = 8000;

    private final Storage storage;
    private final Path file;
    private final List<Consumer<Rejected>> listeners = new CopyOnWriteArrayList<>();

    /** One rejection, while the given revision was live. */
    public record Rejected(Instant time, long revision, String origin, String subject, String reason) {}

    public Rejections(Storage storage, Path state) {
        this.storage = storage;
        this.file = state.resolve(FILE);
    }

    public void listen(Consumer<Rejected> listener) {
        listeners.add(listener);
    }

    public synchronized void add(String origin, String subject, Rejection rejection, long liveRevision) {
        LOG.warn(rejection.describe(subject, liveRevision));
        String reason = rejection
                .reason()
                .substring(0, Math.min(LONGEST_REASON, rejection.reason().length()));
        Rejected rejected = new Rejected(Instant.now(), liveRevision, origin, subject, reason);
        try {
            List<Rejected> all = new ArrayList<>(listOrSetAside());
            all.add(rejected);
            storage.write(
                    file, Json.write(Map.of("rejections", all.subList(Math.max(0, all.size() - KEPT), all.size()))));
        } catch (IOException e) {
            LOG.warn("the rejection cannot be added to the history: {}", e.getMessage());
        }
        listeners.forEach(listener -> listener.accept(rejected));
    }

    private List<Rejected> listOrSetAside() throws IOException {
        try {
            return list();
        } catch (DamagedFileException e) {
            Path aside = file.resolveSibling(file.getFileName() + ".damaged");
            storage.rename(file, aside);
            LOG.warn("{}; it is now {}, and the list begins anew", e.getMessage(), aside);
            return List.of();
        }
    }

    /** Returns them oldest first. */
    public List<Rejected> list() throws IOException {
        Optional<byte[]> bytes = storage.read(file);
        try {
            return bytes.isEmpty()
                    ? List.of()
                    : Json.read(bytes.get()).objects("rejections").stream()
                            .map(entry -> new Rejected(
                                    Instant.parse(entry.text("time")),
                                    entry.number("revision"),
                                    entry.text("origin"),
                                    entry.text("subject"),
                                    entry.text("reason")))
                            .toList();
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            throw new DamagedFileException(file, "is damaged (" + e.getMessage() + ")");
        }
    }
}
