package dev.graft.log;

import static java.nio.charset.StandardCharsets.UTF_8;

import java.io.IOException;
import java.io.InputStream;
import java.io.OutputStream;
import java.io.RandomAccessFile;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.ArrayList;
import java.util.List;
import java.util.Optional;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** {@code graft-0.log} and the older files that it rotates through. After a failure, the next write opens it anew. */
final class LogFiles extends OutputStream {
    private static final int FILE_BYTES = 10 << 20;
    private static final int FILES = 5;
    private static final int TAIL_BYTES = 2 << 20;

    private final Path folder;
    private @Nullable RandomAccessFile current;
    private Optional<Object> opened = Optional.empty();

    LogFiles(Path folder) {
        this.folder = folder;
    }

    private Path file(int age) {
        return folder.resolve("graft-" + age + ".log");
    }

    @Override
    public void write(int single) throws IOException {
        write(new byte[] {(byte) single}, 0, 1);
    }

    @Override
    public void write(byte[] bytes, int offset, int length) throws IOException {
        try {
            // logrotate may have moved or deleted the file.
            if (!identity().equals(opened)) {
                close();
            }
            if (open().length() >= FILE_BYTES) {
                rotate();
            }
            RandomAccessFile file = open();
            file.seek(file.length());
            file.write(bytes, offset, length);
        } catch (IOException e) {
            close();
            throw e;
        }
    }

    private RandomAccessFile open() throws IOException {
        RandomAccessFile file = current;
        if (file == null) {
            if (!Files.isDirectory(folder)) {
                Files.createDirectory(folder);
            }
            file = new RandomAccessFile(file(0).toFile(), "rw");
            current = file;
            opened = identity();
            // A full disk or a crash may have cut the last entry short.
            file.seek(Math.max(0, file.length() - 1));
            if (file.length() > 0 && file.read() != '\n') {
                file.write('\n');
            }
        }
        return file;
    }

    private Optional<Object> identity() throws IOException {
        try {
            return Optional.ofNullable(
                    Files.readAttributes(file(0), BasicFileAttributes.class).fileKey());
        } catch (NoSuchFileException gone) {
            return Optional.empty();
        }
    }

    private void rotate() throws IOException {
        close();
        for (int age = FILES - 2; age >= 0; age--) {
            if (!Files.notExists(file(age))) {
                Files.move(file(age), file(age + 1), StandardCopyOption.ATOMIC_MOVE);
            }
        }
    }

    @Override
    public void close() throws IOException {
        RandomAccessFile file = current;
        current = null;
        if (file != null) {
            file.close();
        }
    }

    /** Returns the last entries, each with its line end. Any thread may call it. */
    List<String> tail(int count) throws IOException {
        List<String> all = new ArrayList<>();
        long skipped = 0;
        for (int age = 0; age < 2 && all.size() < count && skipped == 0; age++) {
            try (InputStream in = Files.newInputStream(file(age))) {
                skipped = in.skip(Math.max(0, Files.size(file(age)) - TAIL_BYTES));
                all.addAll(
                        0,
                        Stream.of(new String(in.readNBytes(2 * TAIL_BYTES), UTF_8).split("(?<=\n)(?! )", -1))
                                .skip(skipped > 0 ? 1 : 0)
                                .filter(entry -> entry.endsWith("\n"))
                                .toList());
            } catch (NoSuchFileException notYetWritten) {
                // It holds no entries.
            }
        }
        return all.subList(Math.max(0, all.size() - count), all.size());
    }
}
