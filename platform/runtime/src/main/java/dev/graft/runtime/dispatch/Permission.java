package dev.graft.runtime.dispatch;

import dev.graft.access.Rights;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Calls;
import dev.graft.runtime.Request;
import dev.graft.settings.shape.Field;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Sequence;
import java.util.List;
import java.util.stream.Stream;

/** Holds a request to what its token allows. */
final class Permission {
    private Permission() {}

    /** Checks what is known before the command is. */
    static void requireCall(Request request) {
        Rights rights = request.rights();
        Calls.requireName(rights, request.verb(), request.name());
        if (!request.profiles().isEmpty() && !rights.maySet(request.name(), "profile")) {
            throw CallFailure.forbidden(rights, "use --profile with " + request.name());
        }
    }

    /** Checks every key that the call's own layers set. */
    static void requireOptions(Request request, Shape.Group shape, List<Mapping> layers) {
        if (request.rights().role() != Rights.Role.CALLER) {
            return;
        }
        List<String> listed = request.rights().options(request.name()).stream()
                .map(option -> normal(option, shape))
                .toList();
        layers.stream()
                .flatMap(layer -> layer.entries().stream())
                .flatMap(entry -> keys(entry.key(), entry.value()))
                .filter(key -> listed.stream().noneMatch(option -> covers(option, normal(key, shape))))
                .findFirst()
                .ifPresent(key -> {
                    throw CallFailure.forbidden(request.rights(), "set \"" + key + "\" of " + request.name());
                });
    }

    /** To be allowed to choose a strategy is not to be allowed to set its parameters, which may name a file. */
    private static boolean covers(String option, String key) {
        if (option.equals("*") || option.endsWith(".*")) {
            return (key + ".").startsWith(option.substring(0, option.length() - 1));
        }
        return key.equals(option) || key.equals(Keys.join(option, Shape.Choice.USE));
    }

    private static String normal(String key, Shape.Group shape) {
        String first = key.split("\\.", 2)[0];
        Field field = shape.field(first);
        return Keys.normal(field == null ? key : field.key() + key.substring(first.length()));
    }

    private static Stream<String> keys(String key, Node value) {
        if (value instanceof Mapping section && !section.entries().isEmpty()) {
            return section.entries().stream().flatMap(entry -> keys(key + "." + entry.key(), entry.value()));
        } else if (value instanceof Sequence list && !list.items().isEmpty()) {
            return list.items().stream().flatMap(item -> keys(key, item));
        }
        return Stream.of(key);
    }
}
