package dev.graft.settings.tree;

import static dev.graft.settings.Layers.ini;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class TreesTest {
    @Test
    void showsRepeatsAsListsAndMasksSecrets() {
        assertThat(Json.write(Trees.plain(
                        ini("a = 1\na = 2\nb\n[Db]\npassword = MARKER").all().get(0))))
                .isEqualTo("{\"a\":[\"1\",\"2\"],\"b\":true,\"Db\":{\"password\":\"******\"}}");
    }

    @Test
    void spellsJavaNamesAsKeys() {
        assertThat(Stream.of("mutationRate", "MUTATION_RATE", "parseURLList", "ipv6Only")
                        .map(Keys::of))
                .containsExactly("mutation-rate", "mutation-rate", "parse-url-list", "ipv6-only");
    }

    @Test
    void knowsSecretsByTheirNames() {
        assertThat(List.of("db.Password", "API_KEY", "api.key", "secrets.a")).allMatch(Masking::namedSecret);
        assertThat(List.of("max-tokens", "password-file", "key")).noneMatch(Masking::namedSecret);
    }

    @Test
    void scrubsLongerSecretsFirstAndLeavesShortOnes() {
        assertThat(Masking.scrub("abc abcd abcdef true", List.of("abc", "abcd", "abcdef", "true")))
                .isEqualTo("abc ****** ****** true");
    }
}
