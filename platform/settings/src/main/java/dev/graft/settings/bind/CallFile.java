package dev.graft.settings.bind;

import dev.graft.settings.format.Format;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.layers.Settings;
import dev.graft.settings.layers.Slot;
import dev.graft.settings.layers.Source;
import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/**
 * A settings file that comes with a call. It is read as in {@code config/}, except for references: to run a command is not
 * to be allowed to read the server's environment, files and secrets.
 *
 * @param profiles those that its documents name
 */
public record CallFile(List<Mapping> layers, List<Problem> warnings, List<String> profiles) {
    private static final Slot SLOT = Slot.of("call.properties").orElseThrow();
    private static final Set<Format> OF_FILE_INSTALL = Set.of(Format.PROPERTIES, Format.CFG, Format.CONFIG);
    private static final Pattern GRAFTS_REFERENCE = Pattern.compile("\\$\\{(?:env|sys|file|ref):");
    private static final Pattern ANY_REFERENCE = Pattern.compile("\\$\\\\?\\{");
    private static final String UNEXPANDED =
            "no ${...} of this file is expanded, since it comes with a call and this one may refer to the server's values";

    /**
     * Reads a file.
     *
     * @param path as the caller has named it, from its directory
     * @param active the profiles by which its documents count
     * @param admin whether it may have File Install's {@code ${name}}, which can be a system property
     * @throws SettingsException if it cannot be read
     */
    public static CallFile read(String path, byte[] bytes, Path directory, Set<String> active, boolean admin) {
        Origin origin = new Origin(path, 0, directory.resolve(path).resolveSibling(""));
        Format format = Format.of(path).orElse(Format.INI);
        Document document = format.parse(bytes, origin);
        List<String> profiles = document.profiles().toList();
        boolean fileInstall = OF_FILE_INSTALL.contains(format);
        // A saved run holds the values as they were used, so whatever looks like a reference is meant as text.
        boolean saved = !fileInstall
                && document.root().entries().stream()
                        .anyMatch(entry -> entry.key().equals("graft-run"));
        List<Problem> unexpanded = find(fileInstall && !admin ? ANY_REFERENCE : GRAFTS_REFERENCE, document.root())
                .limit(saved ? 0 : 1)
                .map(reference -> new Problem(reference, UNEXPANDED))
                .toList();
        if (!fileInstall || !unexpanded.isEmpty()) {
            return new CallFile(
                    document.layers(active),
                    Stream.concat(document.warnings().stream(), unexpanded.stream())
                            .toList(),
                    profiles);
        }
        Source source = new Source(SLOT, path, "", origin.directory().toString());
        Effective alone = new Settings(directory, List.copyOf(active))
                .next(List.of(source), Map.of(), Set.of(), same -> bytes)
                .of(SLOT.pid());
        if (!alone.problems().isEmpty()) {
            throw new SettingsException(alone.problems());
        }
        return new CallFile(alone.layers(), alone.warnings(), profiles);
    }

    private static Stream<Origin> find(Pattern pattern, Node node) {
        if (node instanceof Mapping mapping) {
            return mapping.entries().stream().flatMap(entry -> find(pattern, entry.value()));
        } else if (node instanceof Node.Sequence list) {
            return list.items().stream().flatMap(item -> find(pattern, item));
        }
        return node instanceof Node.Scalar scalar
                        && pattern.matcher(scalar.text()).find()
                ? Stream.of(node.origin())
                : Stream.empty();
    }
}
