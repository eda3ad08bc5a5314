package dev.graft.admin.release;

import dev.graft.runtime.Routes;
import dev.graft.runtime.Schedules;
import dev.graft.settings.flags.Flags;
import dev.graft.settings.layers.Flat;
import dev.graft.settings.shape.Scalars;
import dev.graft.settings.shape.Shape;
import dev.graft.settings.tree.Keys;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;

/** Finds the values that a plugin's record reads as paths. It goes by the types, and runs no plugin code. */
record PathKeys(Routes routes) {
    private static final Set<String> OF_RUN_LINES = Set.of(Schedules.PID, "graft.checks");
    private static final Pattern WORD = Pattern.compile("(?:[^\\s\"']++|\"[^\"]*+\"|'[^']*+')++");

    /** Returns the paths in a value, as they are written. */
    List<String> in(String pid, Setting setting) {
        if (pid.equals("aliases")
                || (OF_RUN_LINES.contains(pid) && setting.key().endsWith(".run"))) {
            return setting.texts().stream()
                    .flatMap(line -> inLine(line, setting.origin()))
                    .toList();
        }
        return routes.readers(Keys.declared(pid)).stream()
                .flatMap(reader -> in(reader.offer().parameters(), setting))
                .distinct()
                .toList();
    }

    private Stream<String> inLine(String line, Origin origin) {
        List<String> words = WORD.matcher(line.replaceAll("\\s--profile[\\s=]+\\S+", ""))
                .results()
                .map(word -> word.group().replaceAll("([\"'])(.*?)\\1", "$2"))
                .toList();
        Routes.Route command = words.isEmpty() ? null : routes.commands().get(words.get(0));
        if (command == null) {
            return Stream.empty();
        }
        Shape.Group shape = command.offer().parameters();
        try {
            Node.Mapping flags = Flags.parse(words.subList(1, words.size()), shape, routes.strategies(), origin);
            return Flat.of(List.of(flags), new ArrayList<>(), new ArrayList<>()).values().stream()
                    .flatMap(flag -> in(shape, flag));
        } catch (SettingsException lineDoesNotRun) {
            return Stream.empty();
        }
    }

    private Stream<String> in(Shape.Group record, Setting setting) {
        List<String> key = List.of(setting.key().split("\\.", -1));
        // The bare lines of a section are items of a list, and look like keys only here.
        for (int end = 1; end < key.size() && setting.value().equals("true"); end++) {
            if (shapes(record, key.subList(0, end)).anyMatch(PathKeys::isPathList)) {
                return Stream.of(String.join(".", key.subList(end, key.size())));
            }
        }
        return shapes(record, key).flatMap(shape -> {
            Stream<String> texts = setting.texts().stream().filter(text -> !text.isEmpty());
            if (isPathList(shape)) {
                return texts.flatMap(text -> setting.list() ? Stream.of(text) : Scalars.split(text).stream());
            }
            return isPath(shape) ? texts : Stream.empty();
        });
    }

    private static boolean isPathList(Shape shape) {
        return shape instanceof Shape.Many many && isPath(many.item());
    }

    private static boolean isPath(Shape shape) {
        return shape.present() instanceof Shape.Value value && value.type() == Path.class;
    }

    /** Returns what may lie at a dotted key below a shape. */
    private Stream<Shape> shapes(Shape outer, List<String> key) {
        Shape shape = outer.present();
        if (key.isEmpty()) {
            return Stream.of(shape);
        }
        String name = key.get(0);
        List<String> rest = key.subList(1, key.size());
        if (shape instanceof Shape.Group group) {
            return Stream.ofNullable(group.field(name)).flatMap(field -> shapes(field.shape(), rest));
        } else if (shape instanceof Shape.Many many) {
            return shapes(many.item(), Keys.isIndex(name) ? rest : key);
        } else if (shape instanceof Shape.Choice choice) {
            return Stream.ofNullable(routes.strategies().provider(choice.type(), name))
                    .flatMap(strategy -> shapes(strategy.parameters(), rest));
        } else if (shape instanceof Shape.Table table) {
            String dotted = String.join(".", key);
            int end = table.endOfKey(dotted, routes.strategies());
            return shapes(
                    table.value(),
                    end < 0 ? List.of() : List.of(dotted.substring(end + 1).split("\\.", -1)));
        }
        return Stream.empty();
    }
}
