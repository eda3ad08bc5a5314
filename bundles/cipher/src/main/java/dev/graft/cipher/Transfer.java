package dev.graft.cipher;

import dev.graft.api.Call;
import java.io.IOException;
import java.io.InputStream;
import java.io.InterruptedIOException;
import java.io.OutputStream;
import java.nio.channels.FileChannel;
import java.nio.file.AccessDeniedException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import org.bouncycastle.crypto.io.CipherIOException;

/** Streams one file through a cipher into another, which appears whole or not at all. */
final class Transfer {
    private static final int CHUNK = 64 * 1024;
    private static final int CHUNKS_PER_PROGRESS = 64;

    /** Deals with the header, and returns the stream that takes the rest of the input. */
    interface Start {
        OutputStream open(InputStream in, OutputStream out) throws IOException;
    }

    private Transfer() {}

    static void run(Path in, Path out, Call call, Start start) throws IOException {
        Path target = target(in, out);
        // Decrypted bytes are not to be trusted until the tag at the end has been checked.
        Path draft = Files.createTempFile(target.getParent(), ".graft-", ".part");
        try {
            try (InputStream source = Files.newInputStream(in);
                    OutputStream sink = Files.newOutputStream(draft);
                    OutputStream cipher = start.open(source, sink)) {
                copy(source, cipher, Files.size(in), call);
            }
            // Users delete the original next, so a power cut must not leave an empty file.
            try (FileChannel written = FileChannel.open(draft, StandardOpenOption.WRITE)) {
                written.force(true);
            }
            stopIfCancelled(call);
            Files.move(draft, target, StandardCopyOption.ATOMIC_MOVE);
        } finally {
            Files.deleteIfExists(draft);
        }
    }

    /** Says why a transfer failed, in words for the user. */
    static String reason(IOException e) {
        if (e instanceof AccessDeniedException denied) {
            return "the server has no permission for " + denied.getFile();
        }
        return String.valueOf((e instanceof CipherIOException && e.getCause() != null ? e.getCause() : e).getMessage());
    }

    private static Path target(Path in, Path out) throws IOException {
        if (!Files.isRegularFile(in)) {
            throw new IOException(Files.notExists(in) ? "there is no such file" : "it is not a readable, regular file");
        }
        if (!Files.exists(out)) {
            Path folder = out.toAbsolutePath().getParent();
            if (folder == null || !Files.isDirectory(folder)) {
                throw new IOException("there is no folder " + folder + " for the output");
            }
            return out.toAbsolutePath();
        }
        if (!Files.isRegularFile(out)) {
            throw new IOException("the output " + out + " is not a regular file");
        }
        // Most modes cannot notice a wrong key, which would then destroy the only copy.
        if (Files.isSameFile(in, out)) {
            throw new IOException("the output is the same file; name another");
        }
        return out.toRealPath();
    }

    private static void copy(InputStream in, OutputStream out, long size, Call call) throws IOException {
        byte[] chunk = new byte[CHUNK];
        long chunks = 0;
        for (int length; (length = in.readNBytes(chunk, 0, CHUNK)) > 0; ) {
            stopIfCancelled(call);
            out.write(chunk, 0, length);
            if (++chunks % CHUNKS_PER_PROGRESS == 0) {
                call.progress(chunks * CHUNK, size);
            }
        }
    }

    private static void stopIfCancelled(Call call) throws IOException {
        if (call.cancelled()) {
            throw new InterruptedIOException("the call was cancelled");
        }
    }
}
