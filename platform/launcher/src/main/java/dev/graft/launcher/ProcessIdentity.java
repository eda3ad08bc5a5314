package dev.graft.launcher;

import com.sun.security.auth.module.UnixSystem;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Instant;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * One process among all that have ever run, since a process ID alone is used again.
 *
 * @param scope the boot and the container within which the ID means something
 */
record ProcessIdentity(String scope, long pid, String start) {
    private static final Path SELF = Path.of("/proc/self");
    private static final int START_FIELD = 19;

    static ProcessIdentity own() throws IOException {
        long pid = ProcessHandle.current().pid();
        return new ProcessIdentity(ownScope(), pid, startOf(pid));
    }

    static Optional<ProcessIdentity> parse(String text) {
        String[] words = text.split(" ", -1);
        return words.length == 3 && words[1].matches("\\d{1,18}")
                ? Optional.of(new ProcessIdentity(words[0], Long.parseLong(words[1]), words[2]))
                : Optional.empty();
    }

    /** Tells whether this process can see if the other is alive. */
    boolean isVisible() throws IOException {
        return scope.equals(ownScope());
    }

    boolean isAlive() throws IOException {
        return isVisible() && !start.isEmpty() && start.equals(startOf(pid));
    }

    private static String ownScope() throws IOException {
        Path namespace = SELF.resolve("ns/pid");
        return DataFolder.read(Path.of("/proc/sys/kernel/random/boot_id")).orElse("")
                + (Files.isSymbolicLink(namespace) ? Files.readSymbolicLink(namespace) : "");
    }

    /** Returns when a process began; empty if it has ended, though its parent may not have noticed yet. */
    private static String startOf(long pid) throws IOException {
        if (!Files.isDirectory(SELF)) {
            return ProcessHandle.of(pid)
                    .flatMap(process -> process.info().startInstant())
                    .map(Instant::toString)
                    .orElse("");
        }
        try {
            String stat = DataFolder.read(Path.of("/proc/" + pid + "/stat")).orElse(") X");
            String[] fields = stat.substring(stat.lastIndexOf(')') + 2).split(" ", -1);
            return fields[0].matches("[ZX]") ? "" : fields[START_FIELD];
        } catch (IOException e) {
            if (Files.isReadable(Path.of("/proc/" + pid + "/stat"))) {
                throw e;
            }
            // It has ended while being read, or is another user's and so no server of this folder.
            return "";
        }
    }

    /** Returns the number of the user who runs this process, which in a container may have no name. */
    static int userId() throws IOException {
        Matcher effective = Pattern.compile("(?m)^Uid:\\s+\\d+\\s+(\\d+)")
                .matcher(DataFolder.read(SELF.resolve("status")).orElse(""));
        return (int) (effective.find() ? Long.parseLong(effective.group(1)) : new UnixSystem().getUid());
    }

    @Override
    public String toString() {
        return scope + " " + pid + " " + start;
    }
}
