package dev.graft.runtime.watch;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.revision.Upload;
import dev.graft.runtime.revision.Watched;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.HashMap;
import java.util.HashSet;
import java.util.Locale;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.function.BiConsumer;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what the config and plugins folders hold. Content decides; a file's stamp only spares reading it again. */
final class Scanner {
    /** The link through which Kubernetes swaps all files of a mounted folder at once. */
    private static final String MOUNT = "..data";

    private static final Pattern FOLDERS =
            Pattern.compile("config/profiles(/[^/]+)?|config/(profiles/[^/]+/)?[^/]+\\.keys");
    // A file can change twice within one tick of the file system's clock, so a young stamp proves nothing.
    private static final Duration RACY = Duration.ofSeconds(3);

    private final Map<String, Path> roots;
    private final Events events;
    private Map<String, Known> known = new HashMap<>();

    private record Known(Map<String, Object> stamp, boolean certain, Upload upload) {}

    /**
     * One look at the folders. Paths are below the home.
     *
     * @param mounts the folders that have a {@code ..data} link
     * @param unseen the folders that could not be listed, whose files count as unchanged
     */
    record Scan(Map<String, Upload> files, Set<String> mounts, Set<String> unseen, SortedSet<String> ignored) {}

    Scanner(Path config, Path plugins, Events events) {
        this.roots = Map.of("config", config, "plugins", plugins);
        this.events = events;
    }

    Scan scan(Map<String, Watched> watched) {
        Scan scan = new Scan(new TreeMap<>(), new TreeSet<>(), new HashSet<>(), new TreeSet<>());
        Map<String, Known> next = new HashMap<>();
        roots.forEach((name, folder) -> {
            events.watchEntry(folder);
            list(name, folder, scan, (path, file) -> {
                Known found = look(path, file, watched.get(path));
                if (found != null) {
                    next.put(path, found);
                    scan.files().put(path, found.upload());
                }
            });
        });
        known = next;
        return scan;
    }

    private void list(String path, Path folder, Scan scan, BiConsumer<String, Path> found) {
        events.watchFolder(folder);
        Map<String, Path> entries = new TreeMap<>();
        try {
            add(folder, entries);
            if (Files.isDirectory(folder.resolve(MOUNT))) {
                // The link is followed once, so that all files come from one version, whichever have links yet.
                scan.mounts().add(path);
                entries.values().removeIf(entry -> Files.isSymbolicLink(entry) && !Files.exists(entry));
                add(folder.resolve(MOUNT).toRealPath(), entries);
            }
        } catch (IOException | DirectoryIteratorException e) {
            scan.unseen().add(path);
            return;
        }
        entries.forEach((name, entry) -> {
            String below = path + "/" + name;
            if (Slot.isEditors(name)) {
                return;
            }
            if (FOLDERS.matcher(below).matches() && Files.isDirectory(entry)) {
                list(below, entry, scan, found);
            } else if (isJar(below) || slot(below).isPresent()) {
                found.accept(below, entry);
            } else {
                scan.ignored().add(below);
            }
        });
    }

    private static void add(Path folder, Map<String, Path> entries) throws IOException {
        try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder)) {
            listing.forEach(entry -> entries.put(entry.getFileName().toString(), entry));
        }
    }

    private @Nullable Known look(String path, Path file, @Nullable Watched watched) {
        Map<String, Object> stamp;
        try {
            boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
            stamp = Files.readAttributes(
                    file, (unix ? "unix:ctime," : "") + "size,lastModifiedTime,fileKey,isRegularFile");
            if (Files.isSymbolicLink(file)) {
                events.watchEntry(file.toRealPath());
            }
        } catch (IOException goneOrDangling) {
            return null;
        }
        if (!Boolean.TRUE.equals(stamp.get("isRegularFile"))) {
            return null;
        }
        Known before = known.get(path);
        if (before != null
                && before.certain()
                && before.stamp().equals(stamp)
                && before.upload().file().equals(file)) {
            return before;
        }
        FileTime changed = (FileTime) requireNonNull(stamp.getOrDefault("ctime", stamp.get("lastModifiedTime")));
        boolean certain = changed.toInstant().plus(RACY).isBefore(Instant.now());
        Upload upload = isJar(path)
                ? Upload.jar(
                        file,
                        path,
                        sha -> before != null && before.upload().sha().equals(sha)
                                ? before.upload().plugin()
                                : watched != null && watched.sha().equals(sha) ? watched.plugin() : null)
                : Upload.settings(file, path, new Source(slot(path).orElseThrow(), belowConfig(path), "", ""));
        return new Known(stamp, certain, upload);
    }

    private static boolean isJar(String path) {
        return path.startsWith("plugins/") && path.toLowerCase(Locale.ROOT).endsWith(".jar");
    }

    static Optional<Slot> slot(String path) {
        return path.startsWith("config/") ? Slot.of(belowConfig(path)) : Optional.empty();
    }

    private static String belowConfig(String path) {
        return path.substring("config/".length());
    }
}
