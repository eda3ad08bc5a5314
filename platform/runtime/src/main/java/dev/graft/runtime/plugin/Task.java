package dev.graft.runtime.plugin;

import static java.util.stream.Collectors.joining;

import dev.graft.runtime.ServerSettings;
import dev.graft.settings.bind.PluginCode;
import java.time.Duration;
import java.util.Arrays;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;
import java.util.function.BooleanSupplier;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;
import org.osgi.framework.BundleException;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Plugin code on a thread of its own, so that whoever waits for it can give up. */
public final class Task {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    private static final int FRAMES = 12;
    private static final ThreadLocal<Boolean> PERFORMING = ThreadLocal.withInitial(() -> false);

    private final Thread thread;
    private volatile String outcome = "OutOfMemoryError";
    private boolean done;

    /** Code that may throw anything. */
    @FunctionalInterface
    public interface Code {
        void run() throws Exception;
    }

    /** Makes a task that the given thread is to {@link #perform}. */
    Task(Function<Task, Thread> performer) {
        thread = performer.apply(this);
    }

    public static Task start(String name, @Nullable ClassLoader loader, Code code) {
        Task task = new Task(made -> newThread(() -> made.perform(name, loader, code)));
        task.thread.setName("graft " + name);
        task.thread.start();
        return task;
    }

    static Thread newThread(Runnable work) {
        Thread thread = new Thread(null, work, "graft", 0, false);
        thread.setContextClassLoader(null);
        thread.setDaemon(true);
        return thread;
    }

    void perform(String name, @Nullable ClassLoader loader, Code code) {
        try {
            thread.setName("graft " + name);
            thread.setContextClassLoader(loader);
            PERFORMING.set(true);
            outcome = attempt(code);
        } finally {
            synchronized (this) {
                done = true;
                notifyAll();
            }
        }
    }

    /** Tells whether this thread performs a task. */
    public static boolean isCurrent() {
        return PERFORMING.get();
    }

    /** Runs the code on this thread, and returns why it failed; empty if it did not. */
    public static String attempt(Code code) {
        try {
            code.run();
            return "";
        } catch (Throwable thrown) {
            LOG.debug("{} failed", Thread.currentThread().getName(), thrown);
            Throwable cause =
                    thrown instanceof BundleException && thrown.getCause() != null ? thrown.getCause() : thrown;
            return PluginCode.reason(cause);
        }
    }

    /** Waits for a condition that nothing signals, and tells whether it came true in time. */
    public static boolean poll(BooleanSupplier condition, Duration deadline) {
        long start = System.nanoTime();
        while (!condition.getAsBoolean()) {
            if (Duration.ofNanos(System.nanoTime() - start).compareTo(deadline) > 0) {
                return false;
            }
            LockSupport.parkNanos(1_000_000);
        }
        return true;
    }

    /** Returns why the code failed, or where it is stuck when the time is up; empty if it returned. */
    public String await(Duration deadline) {
        return join(deadline) ? outcome : abandon(deadline);
    }

    /** Tells whether the code has ended in time. An interrupt does not cut the wait short. */
    public synchronized boolean join(Duration deadline) {
        long start = System.nanoTime();
        long nanos = TimeUnit.NANOSECONDS.convert(deadline);
        boolean interrupted = false;
        while (!done && System.nanoTime() - start < nanos) {
            try {
                TimeUnit.NANOSECONDS.timedWait(this, nanos - (System.nanoTime() - start));
            } catch (InterruptedException e) {
                interrupted = true;
            }
        }
        if (interrupted) {
            Thread.currentThread().interrupt();
        }
        return done;
    }

    public Thread thread() {
        return thread;
    }

    /** Interrupts the code, and returns where it is stuck. */
    public String abandon(Duration waited) {
        String stack = frames(thread.getStackTrace());
        thread.interrupt();
        return "it did not return within " + ServerSettings.words(waited) + ", and is stuck" + stack;
    }

    /** Returns the top of a stack, with each frame on a new line. */
    public static String frames(StackTraceElement[] stack) {
        return Arrays.stream(stack)
                .limit(FRAMES)
                .map(frame -> "\n  at " + frame)
                .collect(joining());
    }
}
