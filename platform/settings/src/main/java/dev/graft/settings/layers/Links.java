package dev.graft.settings.layers;

import static java.util.Objects.requireNonNull;
import static java.util.Objects.requireNonNullElse;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayDeque;
import java.util.Collection;
import java.util.Deque;
import java.util.HashMap;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Function;

/**
 * Where the symbolic links on the way to some folders pointed at one time. A path that is followed through them leads
 * to the same release, though a link has been turned since.
 *
 * @param targets by the link's real path, each as the link has it
 */
public record Links(Map<Path, Path> targets) {
    public static final Links NONE = new Links(Map.of());
    private static final int MOST_HOPS = 40;

    /** Reads each link once, so that folders which share one are in the same release. */
    public static Links onTheWayTo(Collection<Path> folders) {
        Map<Path, Optional<Path>> seen = new HashMap<>();
        folders.forEach(folder -> follow(folder, entry -> seen.computeIfAbsent(entry, Links::target)));
        Map<Path, Path> targets = new TreeMap<>();
        seen.forEach((link, target) -> target.ifPresent(path -> targets.put(link, path)));
        return new Links(targets);
    }

    /** Returns where a path leads through these links, and through any others as they are now. */
    public Path follow(Path path) {
        return targets.isEmpty()
                ? path
                : follow(path, entry -> Optional.ofNullable(targets.get(entry)).or(() -> target(entry)));
    }

    /** Returns what {@code ${file:}} brings in. A link whose old target has been deleted is followed as it is now. */
    public Optional<String> content(Path file) {
        Map<Path, Path> intact = new HashMap<>(targets);
        intact.entrySet().removeIf(link -> Files.notExists(link.getKey().resolveSibling(link.getValue())));
        return Effective.content(new Links(intact).follow(file));
    }

    private static Path follow(Path path, Function<Path, Optional<Path>> links) {
        Path rest = path.toAbsolutePath();
        Path reached = requireNonNull(rest.getRoot());
        Deque<Path> names = new ArrayDeque<>();
        rest.forEach(names::add);
        int hops = 0;
        while (!names.isEmpty()) {
            Path entry = reached.resolve(names.remove()).normalize();
            Path target = hops < MOST_HOPS ? links.apply(entry).orElse(null) : null;
            if (target == null) {
                reached = entry;
            } else {
                hops++;
                reached = requireNonNullElse(target.getRoot(), reached);
                for (int i = target.getNameCount() - 1; i >= 0; i--) {
                    names.push(target.getName(i));
                }
            }
        }
        return reached;
    }

    private static Optional<Path> target(Path entry) {
        try {
            return Files.isSymbolicLink(entry) ? Optional.of(Files.readSymbolicLink(entry)) : Optional.empty();
        } catch (IOException noLongerALink) {
            return Optional.empty();
        }
    }
}
