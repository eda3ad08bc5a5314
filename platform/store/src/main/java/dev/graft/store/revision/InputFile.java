package dev.graft.store.revision;

import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.Sha256;
import java.io.FileNotFoundException;
import java.io.IOException;
import java.nio.file.FileSystemException;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/**
 * A jar or settings file that has been looked at, and that a draft can take in.
 *
 * @param plugin what it holds, if it is a jar
 * @param source what it holds, if it is a settings file
 * @param problem why it cannot be used, as a whole sentence; empty if it can
 * @param unread whether the problem is that a read has failed, which may pass while the file stays as it is
 */
public record InputFile(
        Path file,
        String sha,
        @Nullable Plugin plugin,
        @Nullable Source source,
        String problem,
        boolean unread) {
    /**
     * Looks at a jar.
     *
     * @param known gives the plugin for a hash that has been verified before, or null
     */
    public static InputFile jar(Path file, String shownAs, Function<String, @Nullable Plugin> known) {
        String sha = "";
        try {
            sha = hash(file, Jars.MAX_BYTES);
            Plugin plugin = known.apply(sha);
            return new InputFile(file, sha, plugin != null ? plugin : Jars.inspect(file, sha), null, "", false);
        } catch (IOException e) {
            boolean unread = sha.isEmpty() || e instanceof FileSystemException || e instanceof FileNotFoundException;
            return new InputFile(file, sha, null, null, shownAs + " " + words(e), unread);
        }
    }

    /** Looks at a settings file, which takes the place and origin of the given source. */
    public static InputFile settings(Path file, String shownAs, Source as) {
        try {
            String sha = hash(file, Format.MAX_BYTES);
            return new InputFile(file, sha, null, new Source(as.slot(), as.path(), sha, as.directory()), "", false);
        } catch (IOException e) {
            return new InputFile(file, "", null, as, shownAs + " " + words(e), true);
        }
    }

    private static String hash(Path file, long most) throws IOException {
        if (Files.size(file) > most) {
            throw new IOException("is larger than the limit of " + (most >> 20) + " MB");
        }
        return Sha256.of(file);
    }

    private static String words(IOException e) {
        if (e instanceof FileSystemException failure) {
            return e instanceof NoSuchFileException
                    ? Files.isSymbolicLink(Path.of(failure.getFile()))
                            ? "is a link to a file that does not exist"
                            : "does not exist"
                    : failure.getReason() == null
                            ? "cannot be read; check its permissions"
                            : "cannot be read: " + failure.getReason();
        }
        return String.valueOf(e.getMessage());
    }

    /** Puts the content in the store, or rejects the change with this file's problem. */
    public void store(Draft draft) throws IOException {
        if (!problem.isEmpty()) {
            throw new Rejection(Fault.of(problem));
        }
        draft.blobs().put(file, sha);
    }
}
