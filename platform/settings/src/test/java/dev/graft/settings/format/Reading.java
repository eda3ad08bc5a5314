package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.catchThrowableOfType;

import dev.graft.settings.tree.Document;
import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.Node.Sequence;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.SettingsException;
import java.nio.file.Path;
import java.util.List;
import java.util.Random;
import java.util.Set;

/** Reads text in one format, and states what should come of it. */
record Reading(Format format) {
    static final Origin FILE = new Origin("test", 0, Path.of("."));

    Document parse(String text) {
        return format.parse(text.getBytes(UTF_8), FILE);
    }

    List<Entry> entries(String text) {
        return parse(text).root().entries();
    }

    Set<Mark> marks(String text) {
        return ((Scalar) entries(text).get(0).value()).marks();
    }

    void gives(String text, String tree) {
        Document document = parse(text);
        assertThat(show(document.root())).as(text).isEqualTo(tree);
        assertThat(document.warnings()).as(text).isEmpty();
    }

    void warns(String text, String tree, String... warnings) {
        Document document = parse(text);
        assertThat(show(document.root())).as(text).isEqualTo(tree);
        match(document.warnings(), warnings);
    }

    void refuses(String text, String... problems) {
        SettingsException refusal = catchThrowableOfType(SettingsException.class, () -> parse(text));
        assertThat(refusal).as("refusal with %s", List.of(problems)).hasNoCause();
        match(refusal.problems(), problems);
    }

    /** Each expectation is a line number, a colon and the start of a message. */
    static void match(List<Problem> problems, String... expected) {
        assertThat(problems).hasSameSizeAs(expected);
        for (int i = 0; i < expected.length; i++) {
            assertThat(problems.get(i).origin().line() + ": " + problems.get(i).message())
                    .startsWith(expected[i]);
        }
    }

    static String show(Node node) {
        if (node instanceof Mapping mapping) {
            return mapping.entries().stream()
                    .map(entry -> entry.key() + "=" + show(entry.value()))
                    .collect(joining(", ", "{", "}"));
        }
        if (node instanceof Sequence sequence) {
            return sequence.items().stream().map(Reading::show).collect(joining(", ", "[", "]"));
        }
        if (node instanceof Scalar scalar) {
            return "<" + scalar.text() + ">";
        }
        return node instanceof Flag ? "true" : "null";
    }

    static String pick(Random random, int most, String... pieces) {
        return random.ints(random.nextInt(most + 1), 0, pieces.length)
                .mapToObj(i -> pieces[i])
                .collect(joining());
    }
}
