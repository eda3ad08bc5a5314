package dev.graft.http;

import static java.util.Objects.requireNonNullElse;

import dev.graft.store.revision.Jars;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;

/** Takes files from a remote client, which then names them to a verb by their paths here. */
record Uploads(Path folder) {
    private static final Duration KEPT = Duration.ofMinutes(15);

    /** @param name a batch of the client's choice, and below it the file's path */
    void receive(String name, Request request, Responder responder) throws IOException {
        Path batch = folder.resolve(name.split("/", 2)[0]);
        Path file = folder.resolve(name).normalize();
        if (!name.matches("[\\w-]+/[^\\p{Cc}]+") || !file.startsWith(batch) || file.equals(batch)) {
            responder.problem(HttpStatus.BAD_REQUEST_400, "the path must have the form BATCH/FILE");
            return;
        }
        sweep();
        Files.createDirectories(file.getParent());
        try {
            Jars.receive(Request.asInputStream(request), request.getLength(), file, done -> {});
            responder.send(Map.of("folder", batch, "path", file));
        } catch (Jars.TooLarge e) {
            responder.problem(HttpStatus.PAYLOAD_TOO_LARGE_413, String.valueOf(e.getMessage()));
        }
    }

    private void sweep() throws IOException {
        long oldest = Instant.now().minus(KEPT).toEpochMilli();
        for (File batch :
                requireNonNullElse(folder.toFile().listFiles(entry -> entry.lastModified() < oldest), new File[0])) {
            try (Stream<Path> all = Files.walk(batch.toPath())) {
                all.sorted(Comparator.reverseOrder()).map(Path::toFile).forEach(File::delete);
            }
        }
    }
}
