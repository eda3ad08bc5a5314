package dev.graft.settings.shape;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Help;
import dev.graft.settings.flags.Usage;
import dev.graft.settings.json.Json;
import java.util.HashMap;
import java.util.List;
import java.util.Locale;
import java.util.Map;
import java.util.Properties;
import java.util.ResourceBundle;
import java.util.function.Supplier;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class TranslatorTest {
    record Inner(@Help("%size") int size) {}

    record Options(
            @Help("%colour") String colour,
            @Help("%lost") String lost,
            @Help("% of all, %n or %s") String share,
            Inner inner) {}

    private static final Shape.Group OPTIONS = Shapes.of(Options.class, true);

    private static Translator translator(String accepted) {
        Map<String, Supplier<Properties>> files = new HashMap<>();
        Map.of(
                        "", Map.of("colour", "Colour", "size", "Size"),
                        "_de", Map.of("colour", "Farbe", "size", "Größe"),
                        "_de_at", Map.of("colour", "Farb"),
                        "_en_us", Map.of("colour", "Color"),
                        "_fr", Map.of("colour", "Couleur"),
                        "_no", Map.of("colour", "Farge"))
                .forEach((suffix, texts) -> {
                    Properties file = new Properties();
                    file.putAll(texts);
                    files.put(suffix, () -> file);
                });
        return new Translator(new Languages(accepted), type -> files);
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''                              | und        | Colour  | Size
            *                               | und        | Colour  | Size
            de                              | de         | Farbe   | Größe
            DE-at                           | de-AT      | Farb    | Größe
            de_CH                           | de-CH      | Farbe   | Größe
            de-Latn-AT-1996-u-co-phonebk    | de-Latn-AT-1996 | Farb | Größe
            nb-NO                           | nb-NO      | Farge   | Size
            fr, de                          | fr         | Couleur | Size
            fr;q=0.5, de ; Q = 0.9          | de         | Farbe   | Größe
            ja, *;q=0.9, de;q=0.1           | ja         | Farbe   | Größe
            en-GB, de;q=0.9                 | en-GB      | Colour  | Size
            en-US, de;q=0.9                 | en-US      | Color   | Size
            de;q=0, fr;q=0.000              | und        | Colour  | Size
            ;;,=, ../x, de;q=2, -, x, fr    | fr         | Couleur | Size
            de;q=NaN, ü, de-toolongforatag  | und        | Colour  | Size
            """)
    void takesTheFirstLanguageThatHasAFileAndThenItsParents(
            String accepted, String locale, String colour, String size) {
        Translator translator = translator(accepted);
        assertThat(new Languages(accepted).locale().toLanguageTag()).isEqualTo(locale);
        assertThat(translator.help(OPTIONS.field("colour"))).isEqualTo(colour);
        assertThat(translator.help(Shapes.of(Inner.class, false).field("size"))).isEqualTo(size);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "de",
                "de-AT",
                "ca-ES-valencia",
                "ca-valencia",
                "sr-Latn-RS",
                "es-419",
                "zh-TW",
                "zh-Hans",
                "zh-Hant-HK",
                "nb-NO"
            })
    void triesTheFilesThatResourceBundleDoes(String tag) {
        ResourceBundle.Control java = ResourceBundle.Control.getControl(ResourceBundle.Control.FORMAT_PROPERTIES);
        assertThat(Language.parse(tag).orElseThrow().suffixes())
                .isEqualTo(java.getCandidateLocales("", Locale.forLanguageTag(tag)).stream()
                        .filter(candidate -> !candidate.equals(Locale.ROOT))
                        .map(candidate -> java.toBundleName("", candidate).toLowerCase(Locale.ROOT))
                        .toList());
    }

    @Test
    void showsWhatIsNoKnownKeyAsItIsWritten() {
        String[] texts = {"Farbe", "Größe", "%lost", "% of all, %n or %s"};
        assertThat(Usage.of("x", "", OPTIONS, type -> List.of(), translator("de")))
                .contains(texts);
        assertThat(Json.write(Schema.of("x", List.of(OPTIONS), type -> List.of(), translator("de"))))
                .contains(texts);
    }

    @Test
    void looksForNoFileUnlessTheHelpIsAKey() {
        record Plain(@Help("100%") String text) {}
        Translator translator = new Translator(new Languages("de"), type -> {
            throw new AssertionError("it looked");
        });
        assertThat(translator.help(Shapes.of(Plain.class, false).field("text"))).isEqualTo("100%");
    }
}
