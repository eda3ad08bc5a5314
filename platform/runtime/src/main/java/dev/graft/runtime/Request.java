package dev.graft.runtime;

import dev.graft.access.Rights;
import dev.graft.settings.shape.Languages;
import dev.graft.settings.tree.Node.Mapping;
import java.nio.file.Path;
import java.util.List;
import java.util.Optional;

/**
 * What a caller asks for.
 *
 * @param verb whether the name is one of Graft's own verbs, and not a plugin's command
 * @param layers what comes with the call, lowest first, below the arguments
 * @param directory the caller's folder
 * @param onlyLiveKeys if the layers are whole, the only keys that the live settings add to them, as secrets
 */
public record Request(
        boolean verb,
        String name,
        List<String> profiles,
        List<Mapping> layers,
        List<String> arguments,
        Path directory,
        Optional<List<String>> onlyLiveKeys,
        Rights rights,
        Languages languages) {

    /** Makes the request of a caller that has no language. */
    public Request(
            boolean verb,
            String name,
            List<String> profiles,
            List<Mapping> layers,
            List<String> arguments,
            Path directory,
            Optional<List<String>> onlyLiveKeys,
            Rights rights) {
        this(verb, name, profiles, layers, arguments, directory, onlyLiveKeys, rights, Languages.NONE);
    }
}
