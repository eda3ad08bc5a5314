package dev.graft.settings;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.format.Format;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.Trees;
import java.io.IOException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;

/** Layers of settings read by the real parsers, lowest first and named 1, 2 and so on, and what should come of them. */
public record Layers(List<Mapping> all) {
    public static final Path FOLDER = Path.of("/config").toAbsolutePath();
    public static final Path CALLER = Path.of("/caller").toAbsolutePath();

    public static Layers ini(String... texts) {
        return new Layers(List.of()).then(Format.INI, texts);
    }

    public static Layers yaml(String... texts) {
        return new Layers(List.of()).then(Format.YAML, texts);
    }

    public static Layers json(String text) throws IOException {
        return new Layers(
                List.of(Trees.mapping(Json.read(text.getBytes(UTF_8)).members(), new Origin("1", 0, CALLER))));
    }

    public Layers then(Format format, String... texts) {
        List<Mapping> layers = new ArrayList<>(all);
        for (String text : texts) {
            Origin origin = new Origin(Integer.toString(layers.size() + 1), 0, FOLDER);
            layers.add(format.parse(text.getBytes(UTF_8), origin).root());
        }
        return new Layers(layers);
    }

    public Bound bind(Class<? extends Record> type) {
        return Binding.of(all, Operators.CATALOG, CALLER).bind(Shapes.of(type, false));
    }

    public void gives(Record expected) {
        Bound bound = bind(expected.getClass());
        assertThat(bound.report().problems()).isEmpty();
        assertThat(bound.report().missing()).isEmpty();
        assertThat(bound.value()).isEqualTo(expected);
    }

    public void refuses(Class<? extends Record> type, String... problems) {
        Bound bound = bind(type);
        assertThat(bound.report().problems())
                .as("%s", bound.value())
                .map(Problem::toString)
                .containsExactly(problems);
        assertThat(bound.value()).isNull();
    }

    public void explains(Class<? extends Record> type, String... settings) {
        Bound bound = bind(type);
        assertThat(bound.report().problems()).isEmpty();
        assertThat(bound.report().settings()).map(Layers::show).containsExactly(settings);
    }

    public static String show(Setting setting) {
        return setting.key() + "="
                + Stream.concat(Stream.of(setting), setting.overridden().stream())
                        .map(one -> one.value() + " (" + one.origin().source() + ")")
                        .collect(joining(" over "));
    }
}
