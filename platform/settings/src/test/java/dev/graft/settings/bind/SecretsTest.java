package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Alias;
import dev.graft.api.Default;
import dev.graft.api.Secret;
import dev.graft.settings.Operators;
import dev.graft.settings.Operators.Operator;
import dev.graft.settings.flags.Usage;
import dev.graft.settings.json.Json;
import dev.graft.settings.shape.Schema;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Problem;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class SecretsTest {
    record Inner(
            @Default("MARKER") String user, @Default("1") int port) {}

    record Guarded(
            @Secret @Alias("code") Optional<Integer> pin,
            Optional<Integer> apiToken,
            @Secret List<Integer> pins,
            @Secret Map<String, Integer> vault,
            @Secret Inner login,
            @Default("MARKER") String password,
            Inner credentials,
            @Secret Optional<Pattern> mask,
            Optional<Operator> op,
            @Alias("passwd") Optional<Integer> word) {}

    record Loud(@Secret List<String> keys) {
        Loud {
            if (!keys.isEmpty()) {
                throw new IllegalArgumentException("bad " + keys.get(0));
            }
        }
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "pin = MARKER",
                "code = MARKER",
                "api_token = MARKER",
                "pins = 1, MARKER",
                "[pins]\nMARKER",
                "vault.a = MARKER",
                "vault = a=MARKER",
                "[vault]\na MARKER",
                "login.port = MARKER",
                "pin MARKER",
                "pin MARKER.x",
                "pin MARKER==",
                "code MARKER==",
                "[login]\nMARKER2",
                "pin = MARKER\npin = MARKER",
                "mask = \\p{MARKER2}",
                "op = login",
                "passwd = MARKER2",
                "pasword = MARKER"
            })
    void noProblemHoldsASecret(String text) {
        Report report =
                ini(text.replace("MARKER", "HIDDEN")).bind(Guarded.class).report();
        assertThat(report.problems()).isNotEmpty();
        assertThat(report.problems() + " " + report.warnings()).doesNotContain("MARKER", "HIDDEN");
    }

    @ParameterizedTest
    @ValueSource(strings = {"keys = MARKER, other", "keys.0 = MARKER", "[keys]\nMARKER"})
    void scrubsWhatAConstructorThrows(String text) {
        ini(text).refuses(Loud.class, "1: bad ******");
    }

    @Test
    void warnsOfACommentCutFromASecret() {
        assertThat(ini("pin = 1 ; MARKER").bind(Guarded.class).report().warnings())
                .map(Problem::message)
                .containsExactly(
                        "a comment was cut from the secret \"pin\"; if it is part of the value, put the value in quotes");
    }

    @Test
    void knowsSecretKeysUnderEachName() {
        assertThat(ini("").bind(Guarded.class).report().secretKeys())
                .containsOnly("pin", "code", "pins", "vault", "login", "mask");
    }

    @Test
    void usageHoldsNoSecretDefault() {
        assertThat(Usage.of("x", "", Shapes.of(Guarded.class, true), Operators.CATALOG, Operators.UNTRANSLATED))
                .doesNotContain("MARKER");
    }

    @Test
    void schemaHoldsNoSecretDefault() {
        assertThat(Json.write(Schema.of(
                        "x", List.of(Shapes.of(Guarded.class, false)), Operators.CATALOG, Operators.UNTRANSLATED)))
                .doesNotContain("MARKER");
    }
}
