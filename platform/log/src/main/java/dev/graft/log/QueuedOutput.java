package dev.graft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.OutputStream;
import java.time.Duration;
import java.util.ArrayDeque;
import java.util.Deque;
import java.util.Iterator;
import java.util.Optional;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.locks.LockSupport;

/** Writes entries on a thread of its own. What it has no room for or cannot write is dropped, and counted. */
final class QueuedOutput {
    static final int MOST_QUEUED = 4 << 20;
    private static final int BATCH = 1 << 16;
    private static final long RETRY_MILLIS = 1000;
    private static final long PAUSE_NANOS = 100_000_000;

    private final String name;
    private final OutputStream target;
    private final LineFormat format;
    private final Deque<String> queue = new ArrayDeque<>();
    private long queuedChars;
    private long added;
    private long handled;
    private long dropped;
    private long reported;
    private String trouble = "";
    private boolean stalled;
    private boolean closed;

    QueuedOutput(String name, OutputStream target, LineFormat format) {
        this.name = name;
        this.target = target;
        this.format = format;
        Thread writer = new Thread(null, this::run, "graft log", 0, false);
        writer.setContextClassLoader(null);
        writer.setDaemon(true);
        writer.start();
    }

    synchronized void add(String entry) {
        if (queuedChars >= MOST_QUEUED) {
            dropped++;
            trouble = trouble.isEmpty() ? "it takes them too slowly" : trouble;
        } else {
            queue.add(entry);
            queuedChars += entry.length();
            added++;
            notifyAll();
        }
    }

    private void run() {
        // The first use of a class takes memory, which is the very thing that the pause below waits for.
        LockSupport.parkNanos(0);
        while (true) {
            try {
                if (!writeNext()) {
                    target.close();
                    return;
                }
            } catch (IOException | InterruptedException | RuntimeException | Error e) {
                // A full heap above all. There is nowhere to tell of it, and the entries are still queued.
                LockSupport.parkNanos(PAUSE_NANOS);
            }
        }
    }

    /** Writes what has waited longest, and tells whether more can come. */
    private boolean writeNext() throws InterruptedException {
        StringBuilder text = new StringBuilder();
        int count = 0;
        long missed;
        synchronized (this) {
            while (queue.isEmpty() && !closed && dropped == reported) {
                wait();
            }
            if (queue.isEmpty() && closed) {
                return false;
            }
            missed = dropped - reported;
            for (Iterator<String> entries = queue.iterator(); entries.hasNext() && text.length() < BATCH; count++) {
                text.append(entries.next());
            }
        }
        if (missed > 0) {
            text.insert(0, format.format(Log.Threshold.WARN, "graft", missed + " log entries were dropped", null));
        }
        String failure = "";
        try {
            target.write(text.toString().getBytes(UTF_8));
        } catch (IOException e) {
            failure = String.valueOf(e.getMessage());
        }
        finish(count, missed, failure);
        return true;
    }

    @SuppressWarnings("WaitNotInLoop") // It only spaces out the attempts to say what was dropped.
    private synchronized void finish(int count, long missed, String failure) throws InterruptedException {
        for (int i = 0; i < count; i++) {
            queuedChars -= queue.remove().length();
        }
        handled += count;
        dropped += failure.isEmpty() ? 0 : count;
        reported += failure.isEmpty() ? missed : 0;
        trouble = failure;
        stalled = false;
        notifyAll();
        if (!failure.isEmpty() && queue.isEmpty()) {
            wait(RETRY_MILLIS);
        }
    }

    /** Waits until all that is queued has been dealt with. An output that has let it wait in vain is not waited for. */
    synchronized void await(Duration patience) {
        long goal = added;
        long end = System.nanoTime() + patience.toNanos();
        try {
            while (handled < goal && !stalled) {
                TimeUnit.NANOSECONDS.timedWait(this, end - System.nanoTime());
                stalled = handled < goal && end - System.nanoTime() <= 0;
            }
        } catch (InterruptedException e) {
            Thread.currentThread().interrupt();
        }
    }

    synchronized long dropped() {
        return dropped;
    }

    synchronized Optional<String> problem() {
        return trouble.isEmpty()
                ? Optional.empty()
                : Optional.of("the log drops entries for " + name + ": " + trouble + " (" + dropped + " so far)");
    }

    /** Ends the thread once the queue is empty. */
    synchronized void close() {
        closed = true;
        notifyAll();
    }
}
