package dev.graft.settings.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Node.Scalar;
import dev.graft.settings.tree.SettingsException;
import java.io.IOException;
import java.io.StringReader;
import java.util.HashMap;
import java.util.Map;
import java.util.Properties;
import java.util.Random;
import org.junit.jupiter.api.Test;

class PropertiesTest {
    private final Reading properties = new Reading(Format.PROPERTIES);

    @Test
    void readsEverySeparatorAndKeepsRepeats() {
        properties.gives("a=1\n! c\na : 2\nb.c ${a} # x \nd", "{a=<1>, a=<2>, b.c=<${a} # x >, d=<>}");
    }

    @Test
    void readsEscapesAndContinuations() {
        properties.gives("a\\ b=\\u00e9\\t\\\\\nc=x,\\\n   y\\", "{a b=<é\t\\>, c=<x,y>}");
    }

    @Test
    void givesEachKeyItsFirstLine() {
        assertThat(properties.entries("# c\\\na=1\\\n2\n\nb=3"))
                .extracting(entry -> entry.origin().line())
                .containsExactly(2, 5);
    }

    @Test
    void keepsQuotesAndNoBreakSpacesButWarns() {
        properties.warns(
                "a=\"x\"\nb=\u00A0y",
                "{a=<\"x\">, b=<\u00A0y>}",
                "1: in this format the quotes",
                "2: a no-break space");
        properties.gives("a=\\\"x\\\"", "{a=<\"x\">}");
    }

    @Test
    void reportsEveryBrokenUnicodeEscape() {
        properties.refuses("a=C:\\users\nb=1\nc=\\u12", "1: a Unicode escape", "3: a Unicode escape");
    }

    @Test
    void agreesWithTheJdkOnRandomText() throws IOException {
        Random random = new Random(1);
        for (int i = 0; i < 20_000; i++) {
            // The JDK makes an empty key of a lone backslash on the last line, but only with some line breaks.
            String text = Reading.pick(
                            random, 20, "a", "é", "t", "n", "u", "00e9", "\\", "\\", "=", ":", " ", "\t", "\f", "#",
                            "!", "\n", "\r", "\r\n")
                    + "\n\n\n";
            Properties expected = new Properties();
            try {
                expected.load(new StringReader(text));
            } catch (IllegalArgumentException e) {
                assertThatThrownBy(() -> properties.parse(text)).as(text).isInstanceOf(SettingsException.class);
                continue;
            }
            Map<Object, Object> actual = new HashMap<>();
            properties.entries(text).forEach(entry -> actual.put(entry.key(), ((Scalar) entry.value()).text()));
            assertThat(actual).as(text).isEqualTo(expected);
        }
    }

    @Test
    void refusesTheSectionsOfAnIniFile() {
        properties.refuses(
                "a=1\n[flake8]\n[tool:pytest] \n", "2: this format has no sections", "3: this format has no sections");
        properties.gives("[a]=1", "{[a]=<1>}");
    }
}
