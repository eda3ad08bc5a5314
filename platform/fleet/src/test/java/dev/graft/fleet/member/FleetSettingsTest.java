package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.bind.Binding;
import dev.graft.settings.bind.Bound;
import dev.graft.settings.format.Format;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Origin;
import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

/** The settings are only bound here, so nothing connects to the hosts that they name. */
class FleetSettingsTest {
    static Bound bind(String ini) {
        Origin origin = new Origin("fleet.ini", 0, Path.of(""));
        return Binding.of(List.of(Format.INI.parse(ini.getBytes(UTF_8), origin).root()), type -> List.of(), Path.of(""))
                .bind(Shapes.of(FleetSettings.class, false));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            127.0.0.1:2181,localhost:2182,[::1]:2183/apps | user = u                     |
            zk.invalid:2181                               | password = p                 |
            zk.invalid:2181                               | tls.key-store = member.p12   |
            zk.invalid                                    | allow-unauthenticated = true |
            127.0.0.1:2181,zk.invalid:2181                | user = u                     | at zk.invalid:2181 could run code
            127.0.0.1.invalid:2181                        | tls.enabled = true           | could run code
            localhost:65536                               | user = u                     | must list HOST:PORT
            localhost:1/apps,localhost:2                  | user = u                     | must list HOST:PORT
            localhost:1                                   | member = a/b                 | "a/b" cannot be a name
            localhost:1                                   | advertise = host             | must be HOST:PORT
            """)
    void refusesWhatIsUnsafeOrMalformed(String connect, String line, String problem) {
        Bound bound = bind("connect = " + connect + "\nname = shop\n" + line + "\n");
        if (problem == null) {
            assertThat(bound.report().problems()).isEmpty();
            assertThat(((FleetSettings) bound.value()).connect()).containsExactly(connect.split(",", -1));
        } else {
            assertThat(bound.report().problems()).singleElement().asString().contains(problem);
        }
    }
}
