package dev.graft.admin.release;

import dev.graft.store.disk.Sha256;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;

/** Gives places for files that are deleted when the verb ends. */
@FunctionalInterface
interface Scratch {
    Path file() throws IOException;

    default Release.Item holding(byte[] bytes) throws IOException {
        return new Release.Item(Files.write(file(), bytes), Sha256.of(bytes));
    }
}
