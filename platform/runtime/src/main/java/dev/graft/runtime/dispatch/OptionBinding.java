package dev.graft.runtime.dispatch;

import static java.util.Objects.requireNonNullElse;
import static java.util.stream.Collectors.joining;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Request;
import dev.graft.runtime.routing.BoundService;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.bind.Maker;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.layers.Effective;
import dev.graft.settings.shape.Catalog;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.jspecify.annotations.Nullable;

/** Binds one call's options on one routing table. */
final class OptionBinding {
    private OptionBinding() {}

    /**
     * Binds what came with the call above the settings. With nothing to add, it is the record that the check made.
     *
     * @param service the command as the call knows it, which may be older than the routes
     * @param maker makes the strategies that the call chooses itself
     */
    static Bound bind(Request request, BoundService service, RoutingTable routes, Catalog catalog, Maker maker) {
        String pid = service.offer().name();
        Effective effective = routes.settings().of(pid);
        if (!request.verb() && !effective.problems().isEmpty()) {
            throw new CallFailure(
                    CallFailure.Kind.UNAVAILABLE,
                    effective.problems().stream().map(Problem::toString).collect(joining("\n")));
        }
        Shape.Group shape = service.offer().parameters();
        BoundService current = requireNonNullElse(find(request, routes), service);
        List<Mapping> layers = new ArrayList<>(request.onlyLiveKeys()
                .map(keys ->
                        List.of(asSecrets(keys, current, request.layers().get(0).origin())))
                .orElseGet(() -> request.verb() ? List.of() : current.above(effective.layers())));
        int settled = layers.size();
        layers.addAll(routes.settings().profiles(pid, request.profiles()));
        int checked = layers.size();
        layers.addAll(request.layers());
        Permission.requireOptions(request, shape, request.layers());
        if (!request.arguments().isEmpty()) {
            Mapping flags = Flags.parse(request.arguments(), shape, catalog, request.directory());
            Permission.requireOptions(request, shape, List.of(flags));
            layers.add(flags);
        }
        Bound ready = service.bound();
        boolean asChecked =
                service.equals(find(request, routes)) && request.onlyLiveKeys().isEmpty();
        if (asChecked && layers.size() == settled && !ready.relative()) {
            ready.providers().forEach(maker::beforeUse);
            return ready;
        }
        return new Binding(
                        layers,
                        settled,
                        catalog,
                        request.directory(),
                        (layer, key) -> layer < checked,
                        current.bound().made(),
                        maker)
                .bind(shape, asChecked ? ready.parts() : Map.of());
    }

    /** Returns the live settings at or below some keys, marked as secret. */
    private static Mapping asSecrets(List<String> keys, BoundService command, Origin origin) {
        List<Node.Entry> entries = new ArrayList<>();
        for (Setting setting : command.bound().report().settings()) {
            if (keys.stream().anyMatch(key -> (setting.key() + ".").startsWith(key + "."))) {
                List<Node> texts = setting.texts().stream()
                        .<Node>map(text -> new Node.Scalar(text, setting.origin(), Set.of(Node.Mark.SECRET)))
                        .toList();
                entries.add(new Node.Entry(
                        setting.key(), setting.list() ? new Node.Sequence(texts, setting.origin()) : texts.get(0)));
            }
        }
        return new Mapping(entries, origin);
    }

    static @Nullable BoundService find(Request request, RoutingTable routes) {
        return (request.verb() ? routes.verbs() : routes.commands()).get(request.name());
    }

    /** Returns the words that run the command on a command line. */
    static String invocation(Request request) {
        return "graft " + (request.verb() ? "" : "run ") + request.name();
    }

    /** Tells whether a problem is about the call's own flags or body, and not about a file. */
    static boolean isFromCall(Problem problem, Request request) {
        return problem.origin().line() == 0 && problem.origin().directory().equals(request.directory());
    }

    static CallFailure misuse(Request request, List<Problem> problems, Set<String> missing) {
        Stream<String> wrong = problems.stream()
                .map(problem -> isFromCall(problem, request)
                                || problem.origin().source().equals("default")
                        ? problem.message()
                        : problem.toString());
        String lines = Stream.concat(wrong, missing.stream().map(key -> "\"" + key + "\" is required"))
                .collect(joining("\n"));
        return new CallFailure(CallFailure.Kind.USAGE, lines + "\nsee " + invocation(request) + " --help");
    }
}
