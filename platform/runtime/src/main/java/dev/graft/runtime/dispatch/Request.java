package dev.graft.runtime.dispatch;

import dev.graft.runtime.access.Rights;
import dev.graft.settings.tree.Node.Mapping;
import java.nio.file.Path;
import java.util.List;

/**
 * What a caller asks for.
 *
 * @param verb whether the name is one of Graft's own verbs, and not a plugin's command
 * @param layers what comes with the call, lowest first, below the arguments
 * @param directory the caller's folder
 * @param sweeps each {@code KEY=A,B}, to run every combination of
 * @param save whether the caller wants what it takes to repeat each run
 */
public record Request(
        boolean verb,
        String name,
        List<String> profiles,
        List<Mapping> layers,
        List<String> arguments,
        Path directory,
        List<String> sweeps,
        boolean save,
        Rights rights) {

    Request withArguments(List<String> others) {
        return new Request(verb, name, profiles, layers, others, directory, List.of(), save, rights);
    }
}
