package dev.graft.cli.shell;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.Path;
import java.nio.file.StandardOpenOption;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;

/** The lines that the shell remembers between sessions, one a line. Only the owner of the data folder has any. */
record HistoryFile(Path data) {
    private static final int KEPT = 500;

    List<String> read() {
        try {
            List<String> all =
                    new String(Files.readAllBytes(file()), UTF_8).lines().toList();
            List<String> last = all.subList(Math.max(0, all.size() - KEPT), all.size());
            if (all.size() > 2 * KEPT) {
                Files.write(file(), last);
            }
            return last;
        } catch (IOException noHistory) {
            return List.of();
        }
    }

    void add(String line) {
        try {
            if (Files.notExists(file())) {
                Files.createFile(
                        file(), PosixFilePermissions.asFileAttribute(PosixFilePermissions.fromString("rw-------")));
            }
            if (line.lines().count() == 1) {
                Files.writeString(file(), line + "\n", StandardOpenOption.APPEND, LinkOption.NOFOLLOW_LINKS);
            }
        } catch (IOException noHistory) {
            // The line is still remembered for this session.
        }
    }

    private Path file() throws IOException {
        if (!Files.getOwner(data).getName().equals(System.getProperty("user.name"))) {
            throw new IOException(data + " is another user's");
        }
        return data.resolve("shell-history");
    }
}
