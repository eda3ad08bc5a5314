package dev.graft.store.disk;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.nio.file.Path;
import java.util.List;

/**
 * The operations that all stored state is read and written with. Any of them may fail, and nothing that they change
 * outlasts a power cut until it is synced. Tests put a disk in its place that does both.
 */
public interface Disk {
    Disk LOCAL = new LocalDisk();

    InputStream read(Path file) throws IOException;

    List<String> list(Path folder) throws IOException;

    /** Makes a new file that only its owner can read. */
    OutputStream create(Path file) throws IOException;

    /** Opens an existing file for writing at its end. */
    OutputStream append(Path file) throws IOException;

    /** Makes one folder, whose parent exists. */
    void createFolder(Path folder) throws IOException;

    /** Replaces the target in one step. */
    void rename(Path file, Path target) throws IOException;

    /** Deletes a file, if there is one. */
    void delete(Path file) throws IOException;

    /** Returns once a file's content, or a folder's entries, are on the disk. */
    void sync(Path fileOrFolder) throws IOException;
}
