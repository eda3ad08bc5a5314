package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.routing.Reading;
import dev.graft.runtime.routing.Routes;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.json.JsonObject;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Provider;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Problem;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.function.Consumer;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds one call's options on one routing table. */
final class Options {
    private Options() {}

    /**
     * Binds what came with the call above the settings. With nothing to add, it is the record that the check made.
     *
     * @param reading the command as the call knows it, which may be older than the routes
     * @param use is told of each strategy before its code runs
     */
    static Bound bind(Request request, Reading reading, Routes routes, Catalog catalog, Consumer<Provider> use) {
        String pid = reading.offer().name();
        Effective effective = routes.settings().of(pid);
        if (!request.verb() && !effective.problems().isEmpty()) {
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    effective.problems().stream().map(Problem::toString).collect(joining("\n")));
        }
        Shape.Group shape = reading.offer().parameters();
        Reading current = requireNonNullElse(find(request, routes), reading);
        // A saved run is whole, so nothing that has been added to the settings since may get into it.
        Optional<JsonObject> notes = Replay.notes(request);
        List<Mapping> layers = new ArrayList<>(
                notes.isPresent()
                        ? List.of(Replay.secrets(
                                notes.get(), current, request.layers().get(0).origin()))
                        : request.verb() ? List.of() : current.above(effective.layers()));
        int settled = layers.size();
        for (String profile : request.profiles()) {
            layers.addAll(routes.settings().profile(pid, profile));
        }
        int checked = layers.size();
        request.layers().forEach(layer -> layers.add(notes.isEmpty() ? layer : Replay.withoutNotes(layer)));
        Permission.requireOptions(request, shape, request.layers());
        if (!request.arguments().isEmpty()) {
            Mapping flags = Flags.parse(request.arguments(), shape, catalog, request.directory());
            Permission.requireOptions(request, shape, List.of(flags));
            layers.add(flags);
        }
        Bound ready = reading.bound();
        boolean asChecked = reading.equals(find(request, routes)) && notes.isEmpty();
        if (asChecked && layers.size() == settled && !ready.relative()) {
            ready.providers().forEach(use);
            return ready;
        }
        return new Binding(
                        layers,
                        settled,
                        catalog,
                        request.directory(),
                        (layer, key) -> layer < checked,
                        current.bound().made(),
                        use)
                .bind(shape, asChecked ? ready.parts() : Map.of());
    }

    static @Nullable Reading find(Request request, Routes routes) {
        return (request.verb() ? routes.verbs() : routes.commands()).get(request.name());
    }

    /** Returns the words that run the command on a command line. */
    static String invocation(Request request) {
        return "graft " + (request.verb() ? "" : "run ") + request.name();
    }

    /** Tells whether a problem is about the call's own flags or body, and not about a file. */
    static boolean isTyped(Problem problem, Request request) {
        return problem.origin().line() == 0 && problem.origin().directory().equals(request.directory());
    }

    static CallFailure misuse(Request request, List<Problem> problems, Set<String> missing) {
        Stream<String> wrong = problems.stream()
                .map(problem ->
                        isTyped(problem, request) || problem.origin().source().equals("default")
                                ? problem.message()
                                : problem.toString());
        String lines = Stream.concat(wrong, missing.stream().map(key -> "\"" + key + "\" is required"))
                .collect(joining("\n"));
        return new CallFailure(CallFailure.Kind.USAGE, lines + "\nsee " + invocation(request) + " --help");
    }
}
