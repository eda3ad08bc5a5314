package dev.graft.admin.release;

import dev.graft.runtime.Home;
import dev.graft.settings.layers.Source;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Optional;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Turns the paths of the files that come with a release into those on one server, and back. In a release a data file is
 * {@code ../files/HASH/NAME}, which is right where it is unpacked. Any other server keeps it in {@code data/files/}.
 */
record Relocation(Home home) {
    static final int HASH_DIGITS = 16;
    static final Pattern DATA_FILE =
            Pattern.compile("(?:\\.\\./)+(" + Layout.DATA_FILES + "\\p{XDigit}{" + HASH_DIGITS + "})/");

    private static final String FEATURE_BASE = "${karaf.base}";

    /** Returns the folder that the relative paths of a file start from once it has come in a release. */
    Path folder(Source source) {
        return new Source(source.slot(), source.path(), "", "")
                .origin(home.config())
                .directory();
    }

    /** Returns where a path that starts from such a folder leads, as seen from any server's home. */
    Path inHome(Path folder, String path) {
        return Path.of(Layout.CONFIG)
                .resolve(home.config().relativize(folder))
                .resolve(path)
                .normalize();
    }

    /** Returns the way from such a folder to the top of a release. */
    String up(Path folder) {
        return "../".repeat(folder.getNameCount() - home.config().getNameCount() + 1);
    }

    String toRelease(String text, Path folder) {
        return text.replace(stored(folder) + Layout.DATA_FILES, up(folder) + Layout.DATA_FILES);
    }

    String toServer(String text, Path folder) {
        return DATA_FILE
                .matcher(text)
                .replaceAll(found -> Matcher.quoteReplacement(
                        isUnpacked(found.group(1)) ? found.group() : stored(folder) + found.group(1) + "/"));
    }

    SettingsFile toRelease(SettingsFile file) {
        String text = toRelease(file.text(), folder(file.source()));
        return file.with(isDefaults(file) ? text.replace(features().toString(), FEATURE_BASE) : text);
    }

    SettingsFile toServer(SettingsFile file) {
        String text = toServer(file.text(), folder(file.source()));
        return file.with(
                isDefaults(file) ? text.replace(FEATURE_BASE, features().toString()) : text);
    }

    /** Returns where this server has a file of a release, if it is one that no revision holds. */
    Optional<Path> place(String name) {
        if (name.startsWith(Layout.FEATURE_FILES)) {
            return Optional.of(features().resolve(name.substring(Layout.FEATURE_FILES.length())));
        }
        return Optional.of(name)
                .filter(any -> name.startsWith(Layout.DATA_FILES))
                .map(any -> isUnpacked(name)
                        ? home.config().resolveSibling(name)
                        : home.data().resolve(name));
    }

    private boolean isUnpacked(String name) {
        return Files.exists(home.config().resolveSibling(name));
    }

    private String stored(Path folder) {
        return folder.relativize(home.data()) + "/";
    }

    private Path features() {
        return home.data().resolve("features");
    }

    private static boolean isDefaults(SettingsFile file) {
        return !file.source().slot().feature().isEmpty();
    }
}
