package dev.graft.cli.output;

import dev.graft.cli.arguments.ExitException;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.nio.channels.Channels;
import java.nio.channels.FileChannel;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.nio.file.StandardOpenOption;
import java.security.MessageDigest;
import java.security.NoSuchAlgorithmException;
import java.util.Base64;
import java.util.HexFormat;

/** A file that the server sends in parts. It is there whole or not at all, and only its owner may read it. */
public final class Download implements AutoCloseable {
    private final Path target;
    private final Path partial;
    private final FileChannel file;
    private final MessageDigest digest;

    public Download(Path target) throws ExitException, IOException {
        Path folder = target.toAbsolutePath().getParent();
        if (folder == null || (Files.exists(target) && !Files.isRegularFile(target))) {
            throw new ExitException(ExitException.USAGE, "--to must name a file, and " + target + " is none");
        } else if (!Files.isDirectory(folder) || !Files.isWritable(folder)) {
            throw new ExitException(
                    ExitException.FAILED,
                    target + " cannot be written: " + folder + " is no folder that you may write to");
        }
        try {
            this.digest = MessageDigest.getInstance("SHA-256");
        } catch (NoSuchAlgorithmException e) {
            throw new IllegalStateException("every Java has SHA-256", e);
        }
        this.target = target;
        this.partial = Files.createTempFile(folder, ".graft", ".part");
        partial.toFile().deleteOnExit();
        this.file = FileChannel.open(partial, StandardOpenOption.WRITE);
    }

    /** Takes a part, or the hash that follows the last. */
    void receive(JsonObject event) throws ExitException {
        try {
            byte[] part = Base64.getDecoder().decode(event.text("base64"));
            digest.update(part);
            Channels.newOutputStream(file).write(part);
            if (!event.text("sha256").isEmpty()) {
                if (!HexFormat.of().formatHex(digest.digest()).equals(event.text("sha256"))) {
                    throw new IOException("it was damaged on the way");
                }
                file.force(true);
                Files.move(partial, target, StandardCopyOption.ATOMIC_MOVE);
            }
        } catch (IOException e) {
            throw new ExitException(ExitException.FAILED, target + " cannot be written: " + e.getMessage());
        }
    }

    @Override
    public void close() throws IOException {
        file.close();
        Files.deleteIfExists(partial);
    }
}
