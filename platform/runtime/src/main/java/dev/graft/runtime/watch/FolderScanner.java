package dev.graft.runtime.watch;

import static java.util.Objects.requireNonNull;

import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Links;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.store.revision.InputFile;
import dev.graft.store.revision.WatchedFile;
import java.io.IOException;
import java.nio.file.DirectoryIteratorException;
import java.nio.file.DirectoryStream;
import java.nio.file.Files;
import java.nio.file.LinkOption;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.nio.file.attribute.BasicFileAttributes;
import java.nio.file.attribute.FileTime;
import java.time.Duration;
import java.time.Instant;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.HashSet;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Set;
import java.util.SortedSet;
import java.util.TreeMap;
import java.util.TreeSet;
import java.util.regex.Pattern;
import org.jspecify.annotations.Nullable;

/** Reads what the config and plugins folders hold. Content decides; a file's stamp only spares reading it again. */
final class FolderScanner {
    /** The link through which Kubernetes swaps all files of a mounted folder at once. */
    private static final String MOUNT = "..data";

    private static final Pattern FOLDERS =
            Pattern.compile("config/profiles(/[^/]+)?|config/(profiles/[^/]+/)?[^/]+\\.keys");
    // A file can change twice within one tick of the file system's clock, so a young stamp proves nothing.
    private static final Duration RACY = Duration.ofSeconds(3);

    private final Map<String, Path> roots;
    private final FileEvents events;
    private final Map<String, Known> known = new HashMap<>();
    private final Map<Path, String> folders = new HashMap<>();
    private final Set<Path> realFolders = new HashSet<>();
    private Scan scan = new Scan(Links.NONE);
    // In a mounted folder, or one that two paths lead to, an event does not say which paths have changed.
    private boolean ambiguous;

    private record Known(Map<String, Object> stamp, boolean certain, InputFile input) {}

    /**
     * One look at the folders. Paths are below the home.
     *
     * @param links those on the way to the folders, through which all the files were read
     * @param mounts the folders that have a {@code ..data} link
     * @param unseen the folders that could not be listed, whose files count as unchanged
     * @param problems why, unless such a folder is simply missing
     */
    record Scan(
            Links links,
            Map<String, InputFile> files,
            Set<String> mounts,
            Set<String> unseen,
            SortedSet<String> ignored,
            List<String> problems) {
        Scan(Links links) {
            this(links, new TreeMap<>(), new TreeSet<>(), new HashSet<>(), new TreeSet<>(), new ArrayList<>());
        }
    }

    FolderScanner(Path config, Path plugins, FileEvents events) {
        this.roots = Map.of("config", config, "plugins", plugins);
        this.events = events;
    }

    /**
     * Returns what the folders hold; the next call may change it.
     *
     * @param whole whether to look at every file, even if events name the ones that have changed
     */
    Scan scan(Map<String, WatchedFile> watched, boolean whole) {
        Links links = Links.onTheWayTo(roots.values());
        do {
            links.targets().keySet().forEach(events::watchEntry);
            scan(links, watched, whole || !links.equals(scan.links()));
            // A release that the link has left may have been deleted under the scan.
            links = Links.onTheWayTo(roots.values());
        } while (!links.equals(scan.links()));
        return scan;
    }

    private void scan(Links links, Map<String, WatchedFile> watched, boolean whole) {
        Set<Path> touched = events.takeTouched()
                .filter(entries -> !whole && entries.stream().allMatch(this::isPlain))
                .orElse(null);
        if (touched != null) {
            for (Path entry : touched) {
                String path = path(entry);
                scan.files().remove(path);
                scan.ignored().remove(path);
                if (!Files.notExists(entry, LinkOption.NOFOLLOW_LINKS)) {
                    visit(path, entry, watched);
                }
            }
            return;
        }
        scan = new Scan(links);
        folders.clear();
        realFolders.clear();
        ambiguous = false;
        roots.forEach((name, folder) -> {
            events.watchEntry(folder);
            list(name, links.follow(folder), watched);
        });
        known.keySet().retainAll(scan.files().keySet());
    }

    /** Tells whether an entry's change can concern no other path. */
    private boolean isPlain(Path entry) {
        return folders.containsKey(entry.getParent())
                && !ambiguous
                && !entry.endsWith(MOUNT)
                && !FOLDERS.matcher(path(entry)).matches();
    }

    private String path(Path entry) {
        return folders.get(entry.getParent()) + "/" + entry.getFileName();
    }

    private void list(String path, Path folder, Map<String, WatchedFile> watched) {
        events.watchFolder(folder);
        Map<String, Path> entries = new TreeMap<>();
        try {
            add(folder, entries);
            ambiguous |= !realFolders.add(folder.toRealPath());
            if (entries.containsKey(MOUNT) && mayBeFolder(folder.resolve(MOUNT))) {
                ambiguous = true;
                // The link is followed once, so that all files come from one version, whichever have links yet.
                scan.mounts().add(path);
                entries.values().removeIf(entry -> Files.isSymbolicLink(entry) && Files.notExists(entry));
                add(folder.resolve(MOUNT).toRealPath(), entries);
            }
        } catch (IOException | DirectoryIteratorException e) {
            scan.unseen().add(path);
            if (!(e instanceof NoSuchFileException)) {
                scan.problems().add(path + "/ cannot be read, so edits in it are not seen: " + PluginCode.reason(e));
            }
            return;
        }
        folders.put(folder, path);
        entries.forEach((name, entry) -> visit(path + "/" + name, entry, watched));
    }

    private void visit(String path, Path entry, Map<String, WatchedFile> watched) {
        // A file that is known has passed the tests of its name.
        boolean passed = known.containsKey(path);
        if (!passed && Slot.isEditors(entry.getFileName().toString())) {
            return;
        }
        if (!passed && FOLDERS.matcher(path).matches() && mayBeFolder(entry)) {
            list(path, entry, watched);
        } else if (passed || isJar(path) || WatchedFile.slot(path).isPresent()) {
            Known found = look(path, entry, watched.get(path));
            if (found != null) {
                known.put(path, found);
                scan.files().put(path, found.input());
            }
        } else {
            scan.ignored().add(path);
        }
    }

    /** An entry that cannot be looked at may still hold its files. */
    private static boolean mayBeFolder(Path entry) {
        try {
            return Files.readAttributes(entry, BasicFileAttributes.class).isDirectory();
        } catch (IOException e) {
            return !(e instanceof NoSuchFileException);
        }
    }

    private static void add(Path folder, Map<String, Path> entries) throws IOException {
        try (DirectoryStream<Path> listing = Files.newDirectoryStream(folder)) {
            listing.forEach(entry -> entries.put(entry.getFileName().toString(), entry));
        }
    }

    private @Nullable Known look(String path, Path file, @Nullable WatchedFile watched) {
        Map<String, Object> stamp;
        try {
            boolean unix = file.getFileSystem().supportedFileAttributeViews().contains("unix");
            stamp = Files.readAttributes(
                    file, (unix ? "unix:ctime," : "") + "size,lastModifiedTime,fileKey,isRegularFile");
            if (Files.isSymbolicLink(file)) {
                events.watchEntry(file.toRealPath());
            }
        } catch (NoSuchFileException goneOrDangling) {
            // A link's target may be a volume that is not mounted yet.
            return Files.isSymbolicLink(file) ? new Known(Map.of(), false, read(path, file, null, watched)) : null;
        } catch (IOException unreadable) {
            return new Known(Map.of(), false, read(path, file, null, watched));
        }
        if (!Boolean.TRUE.equals(stamp.get("isRegularFile"))) {
            return null;
        }
        Known before = known.get(path);
        if (before != null
                && before.certain()
                && before.stamp().equals(stamp)
                && before.input().file().equals(file)) {
            return before;
        }
        FileTime changed = (FileTime) requireNonNull(stamp.getOrDefault("ctime", stamp.get("lastModifiedTime")));
        boolean certain = changed.toInstant().plus(RACY).isBefore(Instant.now());
        InputFile input = read(path, file, before, watched);
        return new Known(stamp, certain && !input.unread(), input);
    }

    private static InputFile read(String path, Path file, @Nullable Known before, @Nullable WatchedFile watched) {
        return isJar(path)
                ? InputFile.jar(
                        file,
                        path,
                        sha -> before != null && before.input().sha().equals(sha)
                                ? before.input().plugin()
                                : watched != null && watched.sha().equals(sha) ? watched.plugin() : null)
                : InputFile.settings(
                        file,
                        path,
                        new Source(WatchedFile.slot(path).orElseThrow(), path.substring("config/".length()), "", ""));
    }

    private static boolean isJar(String path) {
        return path.startsWith("plugins/") && path.toLowerCase(Locale.ROOT).endsWith(".jar");
    }
}
