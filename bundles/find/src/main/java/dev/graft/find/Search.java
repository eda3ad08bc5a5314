package dev.graft.find;

import dev.graft.api.Call;
import dev.graft.find.api.Candidate;
import dev.graft.find.api.Filter;
import java.io.IOException;
import java.nio.file.AccessDeniedException;
import java.nio.file.FileSystemException;
import java.nio.file.FileSystemLoopException;
import java.nio.file.FileVisitResult;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.SimpleFileVisitor;
import java.nio.file.attribute.BasicFileAttributes;
import java.util.List;
import java.util.Objects;
import org.jspecify.annotations.Nullable;

/** One walk through a folder, which prints what passes and warns of what it must skip. */
final class Search extends SimpleFileVisitor<Path> {
    private final Path root;
    private final List<Filter> filters;
    private final Call call;

    Search(Path root, List<Filter> filters, Call call) {
        this.root = root;
        this.filters = filters;
        this.call = call;
    }

    @Override
    public FileVisitResult visitFile(Path path, BasicFileAttributes attributes) {
        // Links are followed, so one that is still a link has no end.
        if (attributes.isSymbolicLink()) {
            return skip(path, "a broken link or a link loop");
        }
        try {
            if (attributes.isRegularFile() && passes(new Candidate(path, root.relativize(path), attributes))) {
                // A script would read such a path as two, and act on the wrong files.
                if (path.toString().contains("\n")) {
                    return skip(path, "its path holds a line break");
                }
                call.out().println(path);
            }
            return next();
        } catch (IOException e) {
            return visitFileFailed(path, e);
        }
    }

    @Override
    public FileVisitResult visitFileFailed(Path path, IOException e) {
        return skip(path, reason(e));
    }

    @Override
    public FileVisitResult postVisitDirectory(Path folder, @Nullable IOException e) {
        return e == null ? next() : visitFileFailed(folder, e);
    }

    private boolean passes(Candidate file) throws IOException {
        for (Filter filter : filters) {
            if (!filter.accepts(file)) {
                return false;
            }
        }
        return true;
    }

    private FileVisitResult skip(Path path, String reason) {
        if (!call.cancelled()) {
            call.warn("skipped " + path.toString().replace("\n", "\\n") + ": " + reason);
        }
        return next();
    }

    private FileVisitResult next() {
        return call.cancelled() ? FileVisitResult.TERMINATE : FileVisitResult.CONTINUE;
    }

    private static String reason(IOException e) {
        if (e instanceof FileSystemLoopException) {
            return "a link loop";
        } else if (e instanceof AccessDeniedException) {
            return "permission denied";
        } else if (e instanceof NoSuchFileException) {
            return "it is gone";
        }
        return Objects.requireNonNullElse(
                e instanceof FileSystemException fault ? fault.getReason() : e.getMessage(), e.toString());
    }
}
