package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.tree.Node;
import dev.graft.settings.tree.Node.Entry;
import dev.graft.settings.tree.Node.Flag;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.SettingsException;
import java.util.ArrayList;
import java.util.List;
import java.util.Random;
import org.junit.jupiter.api.Test;

class GeneratedInputTest {
    private static final String[] PIECES = {
        "a",
        "é",
        "[",
        "]",
        "[]",
        "=",
        ":",
        ": ",
        "- ",
        " ",
        "  ",
        "\t",
        "\u00A0",
        "\u2028",
        "\n",
        "\n",
        "\r",
        ";",
        "#",
        "\\",
        " \\",
        "\"",
        "'",
        "!include ",
        "&a ",
        "*a",
        "<<",
        "{",
        "}",
        "!",
        "%",
        "|",
        "?",
        "---"
    };

    private final Random random = new Random(1);

    @Test
    void arbitraryInputGivesTreeOrProblems() {
        for (int i = 0; i < 10_000; i++) {
            byte[] noise = new byte[random.nextInt(12)];
            random.nextBytes(noise);
            byte[] bytes =
                    i % 10 == 0 ? noise : Reading.pick(random, 20, PIECES).getBytes(UTF_8);
            for (Format format : Format.values()) {
                try {
                    assertThat(format.parse(bytes, Reading.FILE)).isNotNull();
                } catch (SettingsException e) {
                    assertThat(e.problems()).isNotEmpty();
                }
            }
        }
    }

    @Test
    void iniReadsBackWhatWasGenerated() {
        for (int i = 0; i < 2000; i++) {
            StringBuilder text = new StringBuilder();
            List<Entry> root = new ArrayList<>(writeKeys(text));
            for (int sections = random.nextInt(3); sections > 0; sections--) {
                String name = name();
                text.append('[').append(name).append(']').append(lineEnd());
                root.add(new Entry(name, new Mapping(writeKeys(text), Reading.FILE)));
            }
            new Reading(Format.INI).gives(text.toString(), Reading.show(new Mapping(root, Reading.FILE)));
        }
    }

    private List<Entry> writeKeys(StringBuilder text) {
        List<Entry> entries = new ArrayList<>();
        String indent = oneOf("", "  ", "\t");
        for (int keys = random.nextInt(5); keys > 0; keys--) {
            String key = name();
            text.append(indent).append(key);
            Node value = random.nextInt(5) == 0
                    ? new Flag(Reading.FILE)
                    : new Scalar(writeValue(text, indent), Reading.FILE);
            text.append(lineEnd());
            entries.add(new Entry(key, value));
        }
        return entries;
    }

    private String writeValue(StringBuilder text, String indent) {
        text.append(oneOf("=", " = ", "\t=", ": "));
        String word = "v" + Reading.pick(random, 6, "x", "é", "#", ";", "\\x\\", "=", ":", "[", "$", " y");
        String quoted = Reading.pick(random, 6, "x", " ", " ; ", " # ", "'", "\\", "=");
        switch (random.nextInt(4)) {
            case 0 -> {
                text.append('"').append(quoted).append('"');
                return quoted;
            }
            case 1 -> {
                text.append(word).append(lineEnd()).append(indent).append(" more");
                return word + "\nmore";
            }
            case 2 -> {
                text.append(word).append(" \\\nmore");
                return word + " more";
            }
            default -> {
                text.append(word);
                return word;
            }
        }
    }

    private String name() {
        return "k" + Reading.pick(random, 3, "a", "B", ".c", "-", " d", "ü");
    }

    private String lineEnd() {
        return oneOf("", " ", " ; it's a = \"note\"", "\t# note", "\n; note") + oneOf("\n", "\r\n", "\r");
    }

    private String oneOf(String... choices) {
        return choices[random.nextInt(choices.length)];
    }
}
