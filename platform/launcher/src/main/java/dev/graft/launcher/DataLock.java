package dev.graft.launcher;

import dev.graft.log.Log;
import java.io.IOException;
import java.nio.channels.FileChannel;
import java.nio.channels.FileLock;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Objects;
import java.util.Optional;
import org.jspecify.annotations.Nullable;
import org.slf4j.LoggerFactory;

/**
 * Keeps a data folder to one process.
 *
 * <p>{@code lock} has two locked bytes. The first keeps out a second server. The second is taken once the last
 * server's address is gone, and is the only one that clients try, so that no client makes a starting server fail.
 *
 * <p>POSIX drops both as soon as any code in the server closes that file, as a plugin that searches or backs up does.
 * So the server takes them again and again, and names its process in {@code server}. A newcomer that cannot see that
 * process, from another container for one, holds the lock for a while: the server notices, and says so in the file.
 */
final class DataLock implements AutoCloseable {
    private static final long RENEW_MILLIS = 250;
    private static final int RENEWALS_TO_ANSWER = 5;

    private final Path data;
    private final Map<Integer, FileLock> held = new HashMap<>();
    private FileChannel channel;
    private @Nullable Object fileKey;
    private String claim = "";
    private int answers;

    private DataLock(Path data) throws IOException {
        this.data = data;
        this.channel = open();
    }

    private FileChannel open() throws IOException {
        FileChannel opened =
                FileChannel.open(data.resolve("lock"), StandardOpenOption.CREATE, StandardOpenOption.WRITE);
        fileKey = key(data.resolve("lock"));
        return opened;
    }

    private static @Nullable Object key(Path file) throws IOException {
        return Files.readAttributes(file, BasicFileAttributes.class).fileKey();
    }

    /** Takes the folder, without becoming a server that clients look for. */
    static DataLock take(Path data) throws IOException, LaunchException, InterruptedException {
        DataLock lock = new DataLock(data);
        boolean taken = false;
        try {
            taken = lock.retake(0) && !isClaimed(data);
        } finally {
            if (!taken) {
                lock.close();
            }
        }
        if (!taken) {
            throw new LaunchException(
                    "another server is using " + data + "; stop it, or give this one its own with --graft-data");
        }
        return lock;
    }

    private static boolean isClaimed(Path data) throws IOException, InterruptedException {
        Optional<String> claim = DataFolder.read(data.resolve("server"));
        Optional<ProcessIdentity> claimant = claimant(data, claim);
        if (claimant.isPresent() && claimant.get().isVisible()) {
            return claimant.get().isAlive();
        }
        for (int i = 0; claim.isPresent() && i < RENEWALS_TO_ANSWER; i++) {
            Thread.sleep(RENEW_MILLIS);
            if (!claim.equals(DataFolder.read(data.resolve("server")))) {
                return true;
            }
        }
        return false;
    }

    /** Returns the process that has claimed this very folder, and not the one that it is a copy of. */
    private static Optional<ProcessIdentity> claimant(Path data, Optional<String> claim) throws IOException {
        List<String> lines = claim.orElse("").lines().toList();
        return lines.size() > 1 && lines.get(1).equals(String.valueOf(key(data)))
                ? ProcessIdentity.parse(lines.get(0))
                : Optional.empty();
    }

    static boolean isHeldByServer(Path data) throws IOException {
        try (FileChannel channel = FileChannel.open(data.resolve("lock"))) {
            if (channel.tryLock(1, 1, true) == null) {
                return true;
            }
        } catch (NoSuchFileException neverServedOrDeleted) {
            // The claim tells which.
        }
        Optional<ProcessIdentity> claimant = claimant(data, DataFolder.read(data.resolve("server")));
        return claimant.isPresent() && claimant.get().isAlive();
    }

    /** Makes this process the folder's server, until it ends. */
    void serve() throws IOException {
        Files.deleteIfExists(data.resolve("address"));
        held.put(1, channel.lock(1, 1, false));
        claim = ProcessIdentity.own() + "\n" + key(data) + "\n";
        writeClaim();
        Thread keeper = new Thread(this::keep, "graft lock");
        keeper.setDaemon(true);
        keeper.start();
    }

    private void writeClaim() throws IOException {
        Path partial = Files.writeString(data.resolve(".server.partial"), claim + answers++ + "\n");
        Files.move(partial, data.resolve("server"), StandardCopyOption.ATOMIC_MOVE);
    }

    private void keep() {
        int failures = 0;
        while (true) {
            try {
                Thread.sleep(RENEW_MILLIS);
                renew(failures > 0);
                failures = 0;
            } catch (IOException | InterruptedException | RuntimeException | OutOfMemoryError e) {
                report(e, ++failures);
            }
        }
    }

    private void report(Throwable cause, int failures) {
        try {
            if (failures == 2) {
                LoggerFactory.getLogger("graft").warn("the lock on {} cannot be renewed: {}", data, cause.toString());
            }
        } catch (OutOfMemoryError full) {
            // Renewing matters more than telling.
        }
    }

    /** @param reopen whether the last attempt has failed, which may leave Java with a lock that nothing can release */
    private synchronized void renew(boolean reopen) throws IOException {
        Path file = data.resolve("lock");
        if (reopen || Files.notExists(file) || !Objects.equals(fileKey, key(file))) {
            channel.close();
            channel = open();
        }
        if (!retake(0) && !claim.isEmpty()) {
            answer();
        }
        retake(1);
    }

    /** Java cannot ask whether a lock is still held, nor take it again before it has let go. */
    private boolean retake(int position) throws IOException {
        FileLock old = held.remove(position);
        if (old != null && old.isValid()) {
            old.release();
        }
        FileLock next = channel.tryLock(position, 1, false);
        if (next != null) {
            held.put(position, next);
        }
        return next != null;
    }

    /** Another process has the lock. If it has taken the folder while this one was paused, this one must not write. */
    private void answer() throws IOException {
        if (!DataFolder.read(data.resolve("server"))
                .map(text -> (text + "\n").startsWith(claim))
                .orElse(true)) {
            LoggerFactory.getLogger("graft").error("another server has taken {}, so this one ends", data);
            Log.get().flush();
            Runtime.getRuntime().halt(1);
        }
        writeClaim();
    }

    /** Says that the server has stopped. The locks last until the process ends. */
    synchronized void withdraw() throws IOException {
        claim = "";
        // By this file the start script tells whether a run will need a container's classes.
        Files.deleteIfExists(data.resolve("address"));
        Files.deleteIfExists(data.resolve("server"));
    }

    @Override
    public void close() throws IOException {
        channel.close();
    }
}
