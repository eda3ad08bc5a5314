package dev.graft.http;

import static java.nio.file.StandardOpenOption.CREATE;
import static java.nio.file.StandardOpenOption.TRUNCATE_EXISTING;
import static java.nio.file.StandardOpenOption.WRITE;
import static java.util.Objects.requireNonNullElse;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Supervisor;
import dev.graft.store.revision.Jars;
import java.io.File;
import java.io.IOException;
import java.nio.ByteBuffer;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.Map;
import java.util.stream.Stream;
import org.eclipse.jetty.http.HttpStatus;
import org.eclipse.jetty.server.Request;
import org.eclipse.jetty.util.IO;

/** Takes files from a remote client, which then names them to a verb by their paths here. */
record Uploads(Path folder, Supervisor supervisor) {
    private static final Duration KEPT = Duration.ofMinutes(15);

    /** @param name a batch of the client's choice, and below it the file's path */
    void receive(String name, Holder holder, Request request, Responder responder) throws IOException {
        Path batch = folder.resolve(name.split("/", 2)[0]);
        Path file = folder.resolve(name).normalize();
        if (!name.matches("[\\w-]+/[^\\p{Cc}]+") || !file.startsWith(batch) || file.equals(batch)) {
            responder.problem(HttpStatus.BAD_REQUEST_400, "the path must have the form BATCH/FILE");
            return;
        }
        requireSmall(request.getLength());
        sweep();
        Files.createDirectories(file.getParent());
        FileChannel out = FileChannel.open(file, CREATE, TRUNCATE_EXISTING, WRITE);
        Request.addCompletionListener(request, failure -> {
            if (out.isOpen()) {
                IO.close(out);
                file.toFile().delete();
            }
        });
        Reception.Sink sink = new Reception.Sink() {
            @Override
            public void accept(ByteBuffer part) throws IOException {
                requireSmall(out.position() + part.remaining());
                while (part.hasRemaining()) {
                    out.write(part);
                }
                // A batch that is still growing is not old.
                batch.toFile().setLastModified(System.currentTimeMillis());
            }

            @Override
            public void end() throws IOException {
                out.close();
                responder.send(Map.of("folder", batch, "path", file));
            }
        };
        new Reception(request, responder, holder, new Pace(System.nanoTime(), false), sink, supervisor).read();
    }

    private static void requireSmall(long size) {
        if (size > Jars.MAX_BYTES) {
            throw new CallFailure(
                    CallFailure.Kind.TOO_LARGE, "it is larger than the limit of " + (Jars.MAX_BYTES >> 20) + " MB");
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
