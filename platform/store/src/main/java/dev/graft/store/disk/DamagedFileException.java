package dev.graft.store.disk;

import java.io.IOException;
import java.nio.file.Path;

/** A stored file that is missing or wrong. Unlike a read that has failed, this does not pass by itself. */
public final class DamagedFileException extends IOException {
    private final transient Path file;
    private final String damage;

    /** @param damage the words that follow the file's name */
    public DamagedFileException(Path file, String damage) {
        super(file + " " + damage);
        this.file = file;
        this.damage = damage;
    }

    public Path file() {
        return file;
    }

    public String damage() {
        return damage;
    }
}
