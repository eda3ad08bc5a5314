package dev.graft.runtime.revision;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.DateTimeException;
import java.time.Instant;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** The latest rejections, for the log and the history. */
public final class Rejections {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final int KEPT = 100;
    private static final int LONGEST_REASON = 8000;

    private final Path file;
    private final List<Consumer<Rejected>> listeners = new CopyOnWriteArrayList<>();

    /** One rejection, while the given revision was live. */
    public record Rejected(Instant time, long revision, String origin, String subject, String reason) {}

    public Rejections(Path state) {
        this.file = state.resolve("rejections.json");
    }

    public void listen(Consumer<Rejected> listener) {
        listeners.add(listener);
    }

    public synchronized void add(String origin, String subject, Rejection rejection, long liveRevision) {
        LOG.warn(rejection.describe(subject, liveRevision));
        String reason = rejection
                .reason()
                .substring(0, Math.min(LONGEST_REASON, rejection.reason().length()));
        List<Rejected> all = new ArrayList<>(list());
        all.add(new Rejected(Instant.now(), liveRevision, origin, subject, reason));
        try {
            Durable.write(
                    file, Json.write(Map.of("rejections", all.subList(Math.max(0, all.size() - KEPT), all.size()))));
        } catch (IOException e) {
            LOG.warn("the rejection cannot be added to the history: {}", e.getMessage());
        }
        listeners.forEach(listener -> listener.accept(all.get(all.size() - 1)));
    }

    /** Returns them oldest first. A file that is absent or damaged counts as empty, since nothing depends on it. */
    public List<Rejected> list() {
        try {
            return Json.read(Files.readAllBytes(file)).objects("rejections").stream()
                    .map(entry -> new Rejected(
                            Instant.parse(entry.text("time")),
                            entry.number("revision"),
                            entry.text("origin"),
                            entry.text("subject"),
                            entry.text("reason")))
                    .toList();
        } catch (IOException | IllegalArgumentException | DateTimeException e) {
            return List.of();
        }
    }
}
