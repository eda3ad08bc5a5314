package dev.graft.settings.format;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.tree.Node.Mark;
import dev.graft.settings.tree.SettingsException;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class YamlTest {
    private final Reading yaml = new Reading(Format.YAML);

    @ParameterizedTest
    @ValueSource(strings = {"NO", "on", "4.10", "0123", "22:22", "1e3", "2024-01-01", "${env:X}"})
    void keepsScalarsAsTyped(String text) {
        yaml.gives(text + ": " + text, "{" + text + "=<" + text + ">}");
    }

    @Test
    void readsNullsButNotQuotedOnes() {
        yaml.gives(
                "a:\nb: ~\nc: null\nd: 'null'\ne: ''\nnull: 1", "{a=null, b=null, c=null, d=<null>, e=<>, null=<1>}");
    }

    @Test
    void marksQuotedScalars() {
        assertThat(yaml.marks("a: 'x, y'")).containsExactly(Mark.QUOTED);
        assertThat(yaml.marks("a: \"x\"")).containsExactly(Mark.QUOTED);
        assertThat(yaml.marks("a: |\n  x")).isEmpty();
    }

    @Test
    void givesEachKeyItsOwnLine() {
        assertThat(yaml.entries("# c\na:\n  - &x 1\nb: *x"))
                .extracting(entry -> entry.origin().line())
                .containsExactly(2, 4);
    }

    @Test
    void resolvesAliasToLatestAnchor() {
        yaml.gives("a: &x [&x 1]\nb: *x", "{a=[<1>], b=<1>}");
    }

    @Test
    void mergesWithOwnKeysFirstAndThenEarlierMaps() {
        yaml.gives(
                "a: &a {x: 1, y: 1}\nb: {x: 2, <<: [*a, {y: 3, z: 3}], z: 2}",
                "{a={x=<1>, y=<1>}, b={x=<2>, y=<1>, z=<2>}}");
        yaml.gives("'<<': 1", "{<<=<1>}");
        yaml.refuses("<<: 1", "1: \"<<\" merges only mappings");
    }

    @Test
    void acceptsStandardTags() {
        yaml.gives("a: !!str null\nb: !!int 010\nc: !!null ''\nd: !!seq [! ~]", "{a=<null>, b=<010>, c=null, d=[<~>]}");
    }

    @Test
    void ignoresEmptyDocuments() {
        yaml.gives("---\n", "{}");
        yaml.gives("---\na: 1\n---\n", "{a=<1>}");
    }

    @Test
    void reportsAllErrorsWithTheirLines() {
        yaml.refuses(
                "a: 1\na: 2\nb: !secret x\nc: !!python/object {}\n[d]: 1\n---\ne: 1",
                "2: duplicate key, already set on line 1",
                "3: a custom tag",
                "4: a custom tag",
                "5: a list or map is used as a key");
    }

    @Test
    void namesTheCauseOfSyntaxErrors() {
        yaml.refuses("a:\n\tb: 1", "2: a tab is used as indentation");
        yaml.refuses("a:\n  b: 1\n\tc: 1", "3: a tab is used as indentation");
        yaml.refuses("a: 1\nb: 'x\nc: 2", "2: a quote is not closed");
        yaml.refuses("a: \"C:\\dir\"", "1: a backslash in double quotes");
        yaml.refuses("a: 1\nb\nc: 2", "2: a key lacks its colon");
        yaml.refuses("a: b: c", "1: a colon stands where no key can");
        yaml.refuses("a: [1, 2\nb: 3", "1: a list or map in brackets");
        yaml.refuses("a:\n    b: 1\n  c: 2", "3: this does not fit");
        yaml.refuses("  a: 1\nb: 2", "2: this stands outside the document");
        yaml.refuses("a: 1\nb: \u0007", "2: YAML allows no control character");
        yaml.refuses("a: @x", "1: this is not valid YAML");
    }

    @Test
    void refusesNoBreakSpacesInPlaceOfSyntax() {
        yaml.refuses("a:\n\u00A0\u00A0b: 1", "2: a no-break space");
        yaml.refuses("a:\n  b:\u00A01", "2: a no-break space");
        yaml.refuses("a: 1\nb:\u00A02\nc: 3", "2: a no-break space");
        yaml.gives("a: 1\u00A0kg", "{a=<1\u00A0kg>}");
    }

    @Test
    void refusesRootThatIsNoMapping() {
        yaml.refuses("- a", "1: the top level is not a mapping");
        yaml.refuses("a=1", "1: the top level is not a mapping");
    }

    @Test
    void refusesUnknownAndRecursiveAliases() {
        yaml.refuses("a: *x", "1: the alias has no anchor");
        yaml.refuses("a: &x 1\nb: &x [*x]", "2: the alias stands inside its own anchor");
    }

    @Test
    void warnsOfValueTakenForAnchor() {
        yaml.warns("password: &abc", "{password=null}", "1: an anchor with no value");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "*S3CR",
                "!S3CR",
                "!S3CR!x y",
                "!<S3CR",
                "@S3CR",
                "|S3CR",
                "'S3CR",
                "\"\\uS3CR\"",
                "\"S3CR\\UFFFFFFFF\"",
                "{S3CR, S3CR}",
                "[S3CR",
                "S3CR: x"
            })
    void neverQuotesValue(String value) {
        assertThatThrownBy(() -> yaml.parse("password: " + value))
                .isInstanceOf(SettingsException.class)
                .hasNoCause()
                .hasMessageNotContaining("S3CR");
    }

    @Test
    void refusesMoreThanHundredLevels() {
        String deepest = "a: &a " + "[".repeat(99) + "]".repeat(99);
        assertThat(yaml.entries(deepest + "\nb: *a")).hasSize(2);
        yaml.refuses(deepest + "\nb: [*a]", "2: settings are nested more than 100");
        yaml.refuses("a: " + "[".repeat(100) + "]".repeat(100), "1: settings are nested more than 100");
        yaml.refuses("a: " + "[".repeat(100_000), "1: settings are nested more than 100");
    }

    @Test
    void boundsAliasExpansionByWhatItWouldYield() {
        StringBuilder text = new StringBuilder("a0: &a0 x\n");
        for (int i = 1; i < 10; i++) {
            text.append("a" + i + ": &a" + i + " [" + ("*a" + (i - 1) + ", ").repeat(10) + "]\n");
        }
        yaml.refuses(text.toString(), "7: aliases expand to more than");
        yaml.refuses("a: &a " + "x".repeat(100_000) + "\nb: [" + "*a, ".repeat(1000) + "]", "2: aliases expand");
        assertThat(yaml.entries("a: &a [1]\nb: [" + "*a, ".repeat(1000) + "]")).hasSize(2);
    }

    @Test
    void readsPastTheLibrarysOwnSizeLimit() {
        assertThat(yaml.entries("a: " + "x".repeat(4 << 20) + "\nb: 1")).hasSize(2);
    }
}
