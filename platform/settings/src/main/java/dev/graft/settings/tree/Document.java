package dev.graft.settings.tree;

import dev.graft.settings.tree.Node.Mapping;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.function.Predicate;
import java.util.stream.Stream;

/**
 * One file's settings, and what is doubtful about the way that it was read.
 *
 * @param parts lowest first; only YAML and properties files can have more than one
 * @param former how 1.0.0 has read it, if that has stored it
 */
public record Document(List<Part> parts, List<Problem> warnings, Optional<Document> former) {
    /**
     * One of the documents in a file.
     *
     * @param written the settings with the keys that state the condition
     * @param profiles those that the condition names
     * @param condition tells from the active profiles whether it counts
     */
    public record Part(Mapping written, Mapping settings, Set<String> profiles, Predicate<Set<String>> condition) {
        public Part(Mapping settings) {
            this(settings, settings, Set.of(), active -> true);
        }
    }

    public Document(List<Part> parts, List<Problem> warnings) {
        this(parts, warnings, Optional.empty());
    }

    public Document(Mapping root, List<Problem> warnings) {
        this(List.of(new Part(root)), warnings);
    }

    /** Returns the entries of all parts, whether or not they count. */
    public Mapping root() {
        Mapping first = parts.get(0).settings();
        return parts.size() == 1
                ? first
                : new Mapping(
                        parts.stream()
                                .flatMap(part -> part.settings().entries().stream())
                                .toList(),
                        first.origin());
    }

    /** Returns the parts that count under some profiles. */
    public List<Mapping> layers(Set<String> active) {
        return parts.stream()
                .filter(part -> part.condition().test(active))
                .map(Part::settings)
                .toList();
    }

    public Stream<String> profiles() {
        return parts.stream().flatMap(part -> part.profiles().stream());
    }
}
