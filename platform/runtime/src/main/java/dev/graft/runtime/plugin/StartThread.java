package dev.graft.runtime.plugin;

import java.time.Duration;
import java.util.Optional;
import java.util.concurrent.BlockingQueue;
import java.util.concurrent.LinkedBlockingQueue;
import org.jspecify.annotations.Nullable;

/**
 * The thread that the starts and stops of one change share, as they do on Felix: an activator may take a lock that
 * another's start frees. After a hang there is a new one.
 */
public final class StartThread implements AutoCloseable {
    private static final ThreadLocal<@Nullable StartThread> OPEN = new ThreadLocal<>();

    private BlockingQueue<Optional<Runnable>> queue = new LinkedBlockingQueue<>();
    private @Nullable Task last;

    private StartThread() {}

    /** Has what this thread {@link #run runs} share one thread, until the result is closed. */
    public static StartThread open() {
        StartThread opened = new StartThread();
        OPEN.set(opened);
        return opened;
    }

    /** Starts the code on the shared thread, or outside a change on one of its own. */
    public static Task run(String name, @Nullable ClassLoader loader, Task.Code code) {
        StartThread shared = OPEN.get();
        return shared == null ? Task.start(name, loader, code) : shared.submit(name, loader, code);
    }

    private Task submit(String name, @Nullable ClassLoader loader, Task.Code code) {
        Thread thread =
                last != null && last.join(Duration.ZERO) && last.thread().isAlive() ? last.thread() : renew();
        Task task = new Task(made -> thread);
        last = task;
        queue.add(Optional.of(() -> task.perform(name, loader, code)));
        return task;
    }

    private Thread renew() {
        queue.add(Optional.empty());
        BlockingQueue<Optional<Runnable>> next = new LinkedBlockingQueue<>();
        queue = next;
        Thread thread = Task.newThread(() -> serve(next));
        thread.start();
        return thread;
    }

    private static void serve(BlockingQueue<Optional<Runnable>> queue) {
        while (true) {
            try {
                Optional<Runnable> work = queue.take();
                if (work.isEmpty()) {
                    return;
                }
                Thread.interrupted();
                work.get().run();
            } catch (InterruptedException | OutOfMemoryError meantForTheLastTask) {
                // The next one is not to suffer for it.
            }
        }
    }

    @Override
    public void close() {
        OPEN.remove();
        queue.add(Optional.empty());
    }
}
