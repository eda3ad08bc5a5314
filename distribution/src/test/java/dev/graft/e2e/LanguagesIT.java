package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.nio.file.Files;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class LanguagesIT extends EndToEnd {
    private static final String BASE = "OSGI-INF/l10n/bundle";

    @BeforeEach
    void install() throws IOException {
        graft.write("plugins/hello.jar", Files.readAllBytes(Archive.ROOT.resolve("plugins/hello.jar")));
        graft.drop(Jar.of("spoken", "1.0.0")
                .holding(BASE + ".properties", "command = Speaks.\noption = How deep.".getBytes(UTF_8))
                .holding(BASE + "_de.properties", "\uFEFFcommand = Äußert sich.".getBytes(UTF_8))
                .holding(BASE + "_it.properties", "command = \\u12".getBytes(UTF_8)));
        graft.drop(Jar.empty("spoken-fr", "1.0.0")
                .with("Fragment-Host", "spoken")
                .holding(BASE + "_fr.properties", "command = Parle français.".getBytes(ISO_8859_1)));
        graft.drop(Jar.of("counted", "1.0.0")
                .with("Bundle-Localization", "texts")
                .holding("texts_de.properties", "command = Zählt.\noption = Wie viele.".getBytes(UTF_8)));
        graft.environment.putAll(Map.of("LC_ALL", "", "LC_CTYPE", "", "LC_MESSAGES", "", "LANG", "", "LANGUAGE", ""));
    }

    private String ask(String language, String path, String... arguments) throws IOException {
        Graft.Reply reply = graft.http(
                "POST",
                "/api/v1/" + path,
                Json.write(Map.of("graft-arguments", arguments)),
                "Accept-Language",
                language);
        assertThat(reply.status()).as(reply.body()).isEqualTo(200);
        return reply.body();
    }

    @Test
    void servesEachCallerInItsOwnLanguage() throws Exception {
        graft.write("config/aliases.ini", "deep = spoken --depth 2\n");
        graft.environment.merge("GRAFT_JAVA_OPTS", " -Duser.language=de", String::concat);
        graft.serve();

        assertThat(ask("de-AT", "commands/deep", "--help"))
                .contains("An alias of spoken. Äußert sich.", "How deep.", "Wie viele.");
        assertThat(ask("ja, fr;q=0.5", "commands/spoken", "--help")).contains("Parle français.", "%option");
        for (String other : List.of("", "ja", "it", ";q=,*")) {
            assertThat(ask(other, "verbs/commands")).contains("Speaks.", "Greets someone.");
        }
        assertThat(graft.server.err()).contains("bundle_it.properties of spoken is passed over");
        assertThat(ask("de", "verbs/strategies")).contains("Zählt.");
        assertThat(ask("de", "verbs/config/schema", "spoken")).contains("Zählt.", "Wie viele.");
        assertThat(ask("de", "verbs/complete", "run", "")).contains("Äußert sich.");
        assertThat(ask("de", "verbs/complete", "--", "run", "spoken", "--count", ""))
                .contains("Zählt.");
        assertThat(ask("de", "verbs/complete", "--", "run", "hello", "--")).contains("Wie oft.");
        assertThat(graft.http("GET", "/api/v1/openapi.json", "", "Accept-Language", "de")
                        .body())
                .contains("Grüßt jemanden.", "Wie oft.", "Zählt.");

        assertThat(graft.ok("run spoken")).isEqualTo("<>");
        assertThat(ask("fr;q=0.5, de-AT", "commands/deep")).contains("<de_AT>");
        assertThat(graft.http(
                                "POST",
                                "/api/v1/commands/spoken",
                                "{\"graft-sweep\": [\"depth=0,1\"]}",
                                "Accept-Language",
                                "fr")
                        .body())
                .containsPattern("<fr>.*<fr>");
        String id = Json.read(ask("fr", "verbs/call/start", "spoken").getBytes(UTF_8))
                .object("result")
                .text("id");
        assertThat(graft.ok("call show", id, "--wait")).contains("<fr>");
        assertThat(ask("de", "commands/hello", "Ada")).contains("Hello, Ada!");

        graft.environment.put("LANG", "de_DE.UTF-8@euro");
        assertThat(graft.cli("run", "hello", "Jürgen", "--translate").ok()).isEqualTo("Hallo, Jürgen!\n");
        graft.environment.put("LC_ALL", "POSIX");
        assertThat(graft.cli("run", "spoken").ok()).isEqualTo("<>");
    }

    @Test
    void translatesHelpWithNoServerUp() throws Exception {
        graft.environment.put("LC_MESSAGES", "fr_CA");
        assertThat(graft.cli("help", "spoken").ok()).contains("Parle français.");
    }
}
