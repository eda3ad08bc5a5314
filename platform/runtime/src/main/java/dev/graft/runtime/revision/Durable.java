package dev.graft.runtime.revision;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.File;
import java.io.FileOutputStream;
import java.io.IOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.util.List;

/** Writes files so that a crash leaves the old content or the new, and a returned write survives a power cut. */
public final class Durable {
    private Durable() {}

    /** Fills a file that is not yet in place. */
    @FunctionalInterface
    public interface Filler {
        void fill(OutputStream out) throws IOException;
    }

    /** Writes a file that only its owner can read. */
    public static void write(Path file, String text) throws IOException {
        write(file, out -> out.write(text.getBytes(UTF_8)));
    }

    static void write(Path file, Filler filler) throws IOException {
        Path folder = requireNonNull(file.getParent());
        if (!Files.isDirectory(folder)) {
            Files.createDirectories(folder);
            sync(requireNonNull(folder.getParent()));
        }
        Path partial = Files.createTempFile(folder, ".", ".partial");
        try {
            try (FileOutputStream out = new FileOutputStream(partial.toFile())) {
                filler.fill(out);
                out.getFD().sync();
            }
            Files.move(partial, file, StandardCopyOption.ATOMIC_MOVE);
            sync(folder);
        } finally {
            Files.deleteIfExists(partial);
        }
    }

    private static void sync(Path folder) throws IOException {
        // Windows cannot open a folder, and needs no such sync.
        if (File.separatorChar == '/') {
            try (FileChannel channel = FileChannel.open(folder)) {
                channel.force(true);
            }
        }
    }

    static List<String> names(Path folder) {
        return List.of(requireNonNullElse(folder.toFile().list(), new String[0]));
    }
}
