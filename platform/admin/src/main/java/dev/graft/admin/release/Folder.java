package dev.graft.admin.release;

import static java.util.function.Predicate.not;
import static java.util.stream.Collectors.toSet;

import dev.graft.admin.fetch.LocalFiles;
import dev.graft.settings.layers.Slot;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.zip.ZipException;

/**
 * What a folder holds that is laid out as a home, or as {@code config/}.
 *
 * @param release if it is an unpacked one, that without the jars and settings files that have been edited or deleted since
 * @param settings the settings files besides those of the release
 * @param jars those in {@code plugins/} besides those of the release
 */
record Folder(Optional<Release> release, List<Path> settings, List<Path> jars) {

    static Folder of(Path folder) throws IOException {
        Path config = folder.resolve(Layout.CONFIG);
        Optional<Release> release =
                Files.exists(folder.resolve(Layout.MANIFEST)) ? Optional.of(release(folder)) : Optional.empty();
        Set<Path> taken = release.stream()
                .flatMap(one -> one.files().values().stream())
                .map(Release.Item::file)
                .collect(toSet());
        return new Folder(
                release,
                LocalFiles.settingsBelow(Files.isDirectory(config) ? config : folder).stream()
                        .filter(not(taken::contains))
                        .toList(),
                LocalFiles.jarsIn(folder.resolve(Layout.PLUGINS)).stream()
                        .filter(jar -> !taken.contains(jar)
                                && !Slot.isEditors(jar.getFileName().toString()))
                        .toList());
    }

    private static Release release(Path folder) throws IOException {
        Manifest manifest = Manifest.of(folder.resolve(Layout.MANIFEST));
        Map<String, Release.Item> files = new TreeMap<>();
        for (String name :
                manifest.hashes().keySet().stream().filter(Layout::isContent).toList()) {
            Path file = folder.resolve(name);
            Release.Item item = Files.isRegularFile(file) ? Release.Item.of(file) : null;
            // A plugin may write to a data file.
            if (item != null
                    && (item.sha().equals(manifest.hashes().get(name)) || name.startsWith(Layout.DATA_FILES))) {
                files.put(name, item);
            } else if (!Layout.isWatched(name)) {
                throw new ZipException(name + " is missing, or does not match its hash in the manifest");
            }
        }
        return manifest.release(files);
    }
}
