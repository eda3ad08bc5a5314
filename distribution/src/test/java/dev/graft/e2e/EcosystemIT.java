package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.condition.EnabledIfSystemProperty;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

/** Installs each entry of {@code ecosystem.txt} with one command, uses it, and uses it again after a restart. */
@EnabledIfSystemProperty(named = "graft.ecosystem", matches = ".*", disabledReason = "it downloads some 300 MB")
class EcosystemIT extends EndToEnd {
    static Stream<Arguments> entries() throws IOException {
        return Stream.of(Files.readString(Path.of("src/test/ecosystem.txt")).split("\n\n", -1))
                .skip(1)
                .map(entry -> entry.strip().split("\n", 3))
                .filter(lines -> Pattern.compile(
                                System.getProperty("graft.ecosystem").replace("true", ""))
                        .matcher(lines[0])
                        .find())
                .map(lines -> Arguments.of(lines[0], lines[1], lines[2]));
    }

    @ParameterizedTest(name = "{0}")
    @MethodSource("entries")
    void worksAtTheFirstTry(String title, String command, String check) throws Exception {
        graft.write("config/org.apache.felix.http.ini", "org.osgi.service.http.port = " + Graft.freePort() + "\n");
        graft.serve();
        List<String> words = new ArrayList<>(List.of(command.split(" ", -1)));
        String[] libraries =
                words.stream().filter(word -> word.startsWith("mvn:")).toArray(String[]::new);
        boolean reflective = check.contains("service(\"");
        String probe = Snippet.plugin("probe", 1, check)
                .against(reflective ? new String[0] : libraries)
                .in(graft);
        if (!reflective) {
            words.add(probe);
        }
        graft.patiently(words.get(0), words.stream().skip(1).toArray(String[]::new));
        graft.ok("plugin install", probe);

        assertThat(graft.ok("run probe")).as(title).isEqualTo("true");
        graft.restart();
        assertThat(graft.ok("run probe")).as(title + ", after a restart").isEqualTo("true");
        assertThat(graft.ok("status")).startsWith("ready");
    }
}
