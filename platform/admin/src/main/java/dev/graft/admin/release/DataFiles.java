package dev.graft.admin.release;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.Home;
import dev.graft.runtime.Server;
import dev.graft.settings.shape.Bounds;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.tree.Setting;
import dev.graft.store.disk.Sha256;
import java.io.IOException;
import java.io.UncheckedIOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.TreeMap;
import java.util.function.Consumer;
import java.util.regex.MatchResult;
import java.util.stream.Stream;
import java.util.zip.ZipException;

/** Collects the files that settings name as paths, for a release to bring along. */
final class DataFiles {
    private final Server server;
    private final Relocation relocation;
    private final PathKeys paths;
    private final boolean standalone;
    private final Consumer<String> warn;
    private final Set<Path> secret = new HashSet<>();
    private final Map<String, Release.Item> files = new TreeMap<>();

    /** Writes another path in the place of one, and tells whether it could. */
    @FunctionalInterface
    interface Rewrite {
        boolean replace(String path, String other);
    }

    DataFiles(Server server, boolean standalone, Consumer<String> warn) throws IOException {
        this.server = server;
        this.relocation = new Relocation(server.home());
        this.paths = new PathKeys(server.live().routes());
        this.standalone = standalone;
        this.warn = warn;
        exclude(server.home().data().resolve("token"));
    }

    Map<String, Release.Item> files() {
        return files;
    }

    /** Notes the files that a value reads secrets from. They stay behind, even if they lie in a folder that comes along. */
    void excludeSecretsOf(String pid, Setting setting) throws IOException {
        Stream<String> named = OwnKeys.isOwn(pid, setting.key()) ? setting.texts().stream() : Stream.empty();
        for (String path : Stream.concat(
                        named, Reference.in(setting).filter(Reference::isFile).map(Reference::target))
                .toList()) {
            Optional<Path> file = find(path, setting);
            if (file.isPresent()) {
                exclude(file.get());
            }
        }
    }

    private void exclude(Path file) throws IOException {
        if (Files.exists(file)) {
            secret.add(file.toRealPath());
        }
    }

    /**
     * Takes what one value names.
     *
     * @param folder the one that the value's relative paths start from in the release
     */
    void take(String pid, Setting setting, Path folder, Rewrite rewrite) throws IOException {
        String place = SecretWarnings.place(pid, setting);
        List<String> named = paths.in(pid, setting);
        for (String text : setting.texts()) {
            for (MatchResult earlier :
                    Relocation.DATA_FILE.matcher(text).results().toList()) {
                Path kept = relocation.place(earlier.group(1)).orElseThrow();
                below(kept).forEach((name, item) -> files.put(earlier.group(1) + "/" + name, item));
            }
            if (standalone
                    && named.isEmpty()
                    && find(text, setting).filter(Files::isRegularFile).isPresent()) {
                warn.accept(
                        place + " names a file that is not in the zip, since no running plugin declares it as a path");
            }
        }
        for (String path : named) {
            boolean plain = Reference.literal(path).equals(path);
            if (Relocation.DATA_FILE.matcher(path).lookingAt()) {
                continue;
            }
            if (standalone) {
                String obstacle = !plain ? "its path holds a reference" : pack(pid, setting, path, folder, rewrite);
                if (!obstacle.isEmpty()) {
                    warn.accept(place + " names a file that is not in the zip, since " + obstacle);
                }
            } else if (plain
                    && !path.matches("[/~].*")
                    && (find(path, setting).isPresent()
                            || !folder.equals(setting.origin().directory()))) {
                warn.accept(place + " names a file that only --standalone brings along; another server looks for it in "
                        + relocation.inHome(folder, path));
            }
        }
    }

    /** Returns why a path cannot come along; empty if it does. */
    private String pack(String pid, Setting setting, String path, Path folder, Rewrite rewrite) throws IOException {
        Path file = find(path, setting).orElse(null);
        if (file == null) {
            return "it does not exist";
        }
        Path real = file.toRealPath();
        Home home = server.home();
        if (secret.contains(real) || (server.secrets().isSecret(pid, setting.key()) && !pid.equals("aliases"))) {
            return "it is a secret";
        }
        for (Path own : List.of(home.data(), home.config())) {
            if (Files.exists(own) && own.toRealPath().startsWith(real)) {
                return "it is a folder that holds the server's own";
            }
        }
        if (!Files.isDirectory(file) && !Files.isRegularFile(file)) {
            return "it is a device or a pipe";
        }
        String name = file.getFileName().toString();
        Map<String, Release.Item> items = new TreeMap<>();
        if (Files.isDirectory(file)) {
            below(file).forEach((inner, item) -> items.put(name + "/" + inner, item));
        } else {
            items.put(name, item(file));
        }
        String hashes = items.keySet().stream()
                .map(one -> one + requireNonNull(items.get(one)).sha())
                .collect(joining());
        String top = Layout.DATA_FILES + Sha256.of(hashes).substring(0, Relocation.HASH_DIGITS) + "/";
        if (items.isEmpty()) {
            return "it is an empty folder";
        } else if (!rewrite.replace(path, relocation.up(folder) + top + name)) {
            return "its path is written with escapes";
        }
        items.forEach((inner, item) -> files.put(top + inner, item));
        return "";
    }

    private static Optional<Path> find(String path, Setting setting) {
        try {
            return Optional.of((Path) Scalars.convert(
                            path, Path.class, Bounds.NONE, setting.origin().directory()))
                    .filter(Files::exists);
        } catch (Scalars.Unfit noPath) {
            return Optional.empty();
        }
    }

    private Map<String, Release.Item> below(Path folder) throws IOException {
        Map<String, Release.Item> items = new TreeMap<>();
        try (Stream<Path> all =
                Files.exists(folder) ? Files.walk(folder, FileVisitOption.FOLLOW_LINKS) : Stream.empty()) {
            List<Path> found = all.filter(Files::isRegularFile)
                    .limit(ReleaseZip.MAX_ENTRIES + 1L)
                    .toList();
            if (found.size() > ReleaseZip.MAX_ENTRIES) {
                throw new ZipException(folder + " holds more than the limit of " + ReleaseZip.MAX_ENTRIES + " files");
            }
            for (Path file : found) {
                if (!secret.contains(file.toRealPath())) {
                    items.put(folder.relativize(file).toString(), item(file));
                }
            }
        } catch (UncheckedIOException e) {
            throw e.getCause();
        }
        return items;
    }

    private static Release.Item item(Path file) throws IOException {
        if (Files.size(file) > ReleaseZip.MAX_BYTES) {
            throw new ZipException(file + " is larger than the limit of " + (ReleaseZip.MAX_BYTES >> 20) + " MB");
        }
        return Release.Item.of(file);
    }
}
