package dev.graft.runtime.watch;

import dev.graft.runtime.plugin.Task;
import java.io.IOException;
import java.nio.file.ClosedWatchServiceException;
import java.nio.file.FileSystems;
import java.nio.file.Path;
import java.nio.file.StandardWatchEventKinds;
import java.nio.file.WatchKey;
import java.nio.file.WatchService;
import java.util.Optional;
import java.util.concurrent.ExecutionException;
import java.util.concurrent.ExecutorService;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;

/**
 * One watch service of the JDK. Its thread dies of a full heap, and from then on each call of it hangs for good, so
 * those are made on a thread that can be left behind.
 */
final class FolderWatches implements AutoCloseable {
    private static final long PATIENCE_SECONDS = 2;

    private final WatchService service = FileSystems.getDefault().newWatchService();
    private final ExecutorService calls =
            new ThreadPoolExecutor(0, 1, 1, TimeUnit.MINUTES, new LinkedBlockingQueue<>(), work -> {
                Thread thread = new Thread(null, work, "graft folder watches", 0, false);
                thread.setDaemon(true);
                return thread;
            });

    FolderWatches() throws IOException {}

    /**
     * Watches a folder, and returns its key, or nothing if the folder cannot be watched.
     *
     * @throws TimeoutException if the service is dead
     */
    Optional<WatchKey> register(Path folder) throws TimeoutException {
        try {
            return Optional.of(calls.submit(() -> folder.register(
                            service,
                            StandardWatchEventKinds.ENTRY_CREATE,
                            StandardWatchEventKinds.ENTRY_MODIFY,
                            StandardWatchEventKinds.ENTRY_DELETE))
                    .get(PATIENCE_SECONDS, TimeUnit.SECONDS));
        } catch (ExecutionException | RejectedExecutionException leftToTheRescans) {
            return Optional.empty();
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
            return Optional.empty();
        }
    }

    /** Waits a while for a folder with events, and returns null if there is none. */
    @Nullable
    WatchKey next() throws InterruptedException {
        try {
            return service.poll(PATIENCE_SECONDS, TimeUnit.SECONDS);
        } catch (ClosedWatchServiceException closed) {
            return null;
        }
    }

    @Override
    public void close() {
        calls.shutdown();
        Task.start("close watches", null, service::close);
    }
}
