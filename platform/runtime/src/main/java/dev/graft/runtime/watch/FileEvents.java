package dev.graft.runtime.watch;

import dev.graft.runtime.health.ThreadSupervisor;
import java.io.IOException;
import java.nio.file.Path;
import java.nio.file.WatchEvent;
import java.nio.file.WatchKey;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.TimeoutException;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/** Says that something may have changed, and where it can, which files. */
final class FileEvents implements AutoCloseable {
    private static final String EVERYTHING = "";
    private static final int MOST_NOTED = 256;

    private final Semaphore signalled = new Semaphore(0);
    private final Map<WatchKey, Set<String>> interests = new ConcurrentHashMap<>();
    private volatile @Nullable FolderWatches watches;
    private Set<Path> touched = new HashSet<>();
    private boolean unspecific;

    /** @param live whether to ask the operating system for events at all */
    FileEvents(boolean live, ThreadSupervisor supervisor) {
        watches = live ? open() : null;
        if (watches != null) {
            supervisor.repeat("the reader of file events", this::readEvents);
        }
    }

    private static @Nullable FolderWatches open() {
        try {
            return new FolderWatches();
        } catch (IOException e) {
            LoggerFactory.getLogger("graft").warn("no file events ({}); edits are found by rescans", e.getMessage());
            return null;
        }
    }

    /** Takes the events of one folder, and tells whether more can come. */
    private boolean readEvents() throws InterruptedException {
        FolderWatches current = watches;
        WatchKey key = current == null ? null : current.next();
        if (key == null) {
            return current != null;
        }
        try {
            Set<String> names = interests.getOrDefault(key, Set.of(EVERYTHING));
            for (WatchEvent<?> event : key.pollEvents()) {
                if (!(event.context() instanceof Path name) || names.contains(name.toString())) {
                    note(null);
                } else if (names.contains(EVERYTHING)) {
                    note(((Path) key.watchable()).resolve(name));
                }
            }
        } finally {
            if (!key.reset()) {
                interests.remove(key);
                note(null);
            }
        }
        return true;
    }

    /** @param entry of a watched folder; null after an overflow, or an event for something that other files lead to */
    private synchronized void note(@Nullable Path entry) {
        unspecific |= entry == null || touched.size() >= MOST_NOTED;
        if (!unspecific) {
            touched.add(entry);
        }
        wake();
    }

    /** Returns the entries that events have named since the last call, or nothing if more than those may have changed. */
    synchronized Optional<Set<Path>> takeTouched() {
        Optional<Set<Path>> taken = unspecific ? Optional.empty() : Optional.of(touched);
        touched = new HashSet<>();
        unspecific = false;
        return taken;
    }

    void watchFolder(Path folder) {
        watch(folder, EVERYTHING);
    }

    /** Watches one file or folder for being made, changed or replaced. */
    void watchEntry(Path entry) {
        Path folder = entry.getParent();
        if (folder != null) {
            watch(folder, entry.getFileName().toString(), "..data");
        }
    }

    private void watch(Path folder, String... names) {
        FolderWatches current = watches;
        try {
            if (current != null) {
                current.register(folder)
                        .ifPresent(key -> interests
                                .computeIfAbsent(key, absent -> ConcurrentHashMap.newKeySet())
                                .addAll(List.of(names)));
            }
        } catch (TimeoutException dead) {
            LoggerFactory.getLogger("graft").warn("the file events have stopped, and are started anew");
            watches = open();
            current.close();
            interests.clear();
            note(null);
        }
    }

    void wake() {
        signalled.release();
    }

    boolean isSignalled() {
        return signalled.availablePermits() > 0;
    }

    /** Waits for an event, and tells whether one came. */
    boolean await(Duration time) throws InterruptedException {
        boolean came = signalled.tryAcquire(time.toNanos(), TimeUnit.NANOSECONDS);
        signalled.drainPermits();
        return came;
    }

    @Override
    public void close() {
        FolderWatches current = watches;
        watches = null;
        if (current != null) {
            current.close();
        }
    }
}
