package dev.graft.runtime.health;

import dev.graft.runtime.Supervisor;
import dev.graft.runtime.plugin.Task;
import dev.graft.settings.bind.PluginCode;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.ConcurrentSkipListMap;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import org.slf4j.LoggerFactory;

/** Keeps the server's threads going through a full heap, and notes the parts that have failed. */
public final class ThreadSupervisor implements Supervisor {
    private static final long PAUSE_NANOS = TimeUnit.MILLISECONDS.toNanos(500);
    private static final int MOST_FAILED_ROUNDS = 10;
    private static final int MOST_WAITS_FOR_MEMORY = 120;

    private final Map<String, String> failures = new ConcurrentSkipListMap<>();
    private final Map<String, Thread> threads = new ConcurrentHashMap<>();
    // Setting it takes no memory.
    private volatile boolean starved;

    /** A step that can be begun again after it has failed halfway. */
    @FunctionalInterface
    public interface Step<E extends Exception> {
        void run() throws E;
    }

    public ThreadSupervisor() {
        // The first use of a class takes memory, which is the very thing that a pause waits for.
        LockSupport.parkNanos(0);
    }

    /** Waits a moment, and takes no memory to do so. */
    public void pause() {
        LockSupport.parkNanos(PAUSE_NANOS);
    }

    @Override
    public void awaitMemory() {
        while (true) {
            try {
                if (new byte[1 << 20].length > 0) {
                    return;
                }
            } catch (OutOfMemoryError full) {
                pause();
            }
        }
    }

    @Override
    public void spawn(String name, Runnable work) {
        Task.start(name, null, work::run);
    }

    public void fail(String part, String cause) {
        String text = part + " cannot go on: " + cause;
        if (failures.put(part, text) == null) {
            LoggerFactory.getLogger("graft").error(text);
        }
    }

    public void recover(String part) {
        failures.remove(part);
    }

    @Override
    public List<String> failures() {
        List<String> all = new ArrayList<>(failures.values());
        threads.forEach((part, thread) -> {
            if (thread.getState() == Thread.State.TERMINATED) {
                all.add(part + " cannot go on: its thread has died; restart the server");
            }
        });
        if (starved) {
            all.add("a change was left half done, since the heap stayed full; restart the server");
        }
        return all;
    }

    @Override
    public void repeat(String part, Round round) {
        Thread thread = new Thread(null, () -> loop(part, round), "graft " + part, 0, false);
        thread.setContextClassLoader(null);
        thread.setDaemon(true);
        threads.put(part, thread);
        thread.start();
    }

    private void loop(String part, Round round) {
        int failed = 0;
        for (boolean more = true; more; ) {
            try {
                more = round.run();
                failed = 0;
                recover(part);
            } catch (Throwable thrown) {
                report(part, thrown, ++failed);
                pause();
            }
        }
        threads.remove(part);
    }

    private void report(String part, Throwable thrown, int failed) {
        try {
            if (failed >= MOST_FAILED_ROUNDS) {
                fail(part, PluginCode.reason(thrown));
            } else if (failed == 1) {
                LoggerFactory.getLogger("graft").error("{} has failed, and tries again", part, thrown);
            }
        } catch (Throwable noMemoryToSaySo) {
            // The next round that fails says it.
        }
    }

    /** Sees a step through that must not be left half done, waiting up to a minute for a full heap to empty. */
    public <E extends Exception> void retryWhileHeapIsFull(Step<E> step) throws E {
        for (int waits = 0; ; waits++) {
            try {
                step.run();
                return;
            } catch (OutOfMemoryError full) {
                if (waits == MOST_WAITS_FOR_MEMORY) {
                    starved = true;
                    throw full;
                }
                pause();
            }
        }
    }
}
