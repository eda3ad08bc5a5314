package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.util.List;
import org.junit.jupiter.api.Test;

class SecretsIT extends EndToEnd {
    private static final String MARKER = "s3cr3t";

    private final StringBuilder said = new StringBuilder();

    private void ask(String verb, String... arguments) throws Exception {
        said.append(graft.ask(verb, arguments)).append('\n');
    }

    private void askAll() throws Exception {
        for (String verb :
                List.of("status", "reload", "history", "diff", "plugin list", "config list", "config check")) {
            ask(verb);
        }
        ask("diff", "1");
        ask("logs");
        said.append(graft.http("GET", "/metrics", "").body());
        for (String pid : List.of("tuned", "plain", "declared", "work")) {
            for (String verb : List.of("config get", "config explain", "config schema", "plugin show")) {
                ask(verb, pid);
            }
        }
    }

    @Test
    void showsNoSecretInAnyVerbOrLog() throws Exception {
        for (String fixture : List.of("tuned", "declared", "tools", "plain")) {
            graft.drop(Jar.of(fixture, "1.0.0"));
        }
        graft.outside("mounted", MARKER + "-file\n");
        graft.write("config/graft.ini", "log-level = trace\n");
        graft.write("config/tuned.ini", "pin = " + MARKER + "-alias ; cut\n");
        graft.write("config/declared.ini", "phrase = " + MARKER + "-metatype\n");
        graft.write(
                "config/plain.ini",
                "db.password = %s-name\nurl = x://${file:../outside/mounted}\ncopy = ${ref:tuned/pin}\nv = amqp://a:%1$s-url@mq\n"
                        .formatted(MARKER));
        graft.serve();
        assertThat(graft.trace())
                .anyMatch(line -> line.contains("db.password=" + MARKER + "-name, url=x://" + MARKER + "-file"));
        askAll();

        ask("config set", "tuned", "code", MARKER + "-set");
        ask("config set", "plain", "w", "jdbc:x://db;user=a;password=" + MARKER + "-jdbc");
        assertThat(graft.trace())
                .anyMatch(line -> line.contains("a:" + MARKER + "-url@mq") && line.contains(MARKER + "-jdbc"));
        ask("config set", "tuned", "level", "x://a:" + MARKER + "-no-number@b");
        ask("config set", "tuned", "order", "tell");
        ask("config set", "tuned", "level", "${file:outside/mounted}");
        ask("run work", "--key", MARKER + "-flag", "--order", "refuse");
        ask("apply", "--dry-run", graft.outside("tuned.ini", "code = " + MARKER + "-dry\n"));
        ask("apply", graft.outside("tuned.ini", "code " + MARKER + "-bare\n"));
        ask("apply", graft.outside("tuned.yaml", "code: \"" + MARKER + "-unclosed\n"));
        said.append(graft.http("POST", "/api/v1/commands/work", "{\"key\": " + MARKER + "}")
                .body());
        said.append(graft.cli(
                        "config",
                        "parse",
                        graft.outside("p.ini", "api-token = " + MARKER + "\nurl = x://a:" + MARKER + "@b"))
                .ok());
        said.append(graft.cli("config", "parse", "../config/tuned.ini").ok());
        askAll();

        graft.ok("plugin remove", "tuned", "declared");
        said.append(graft.server.err());
        graft.restart();
        askAll();
        graft.stop();
        said.append(graft.server.err()).append(Files.readString(graft.home.resolve("data/logs/graft-0.log")));

        assertThat(said)
                .contains(
                        "cannot log in with ******",
                        "applying Settings",
                        "the key ****** does not fit",
                        "a comment was cut from the secret");
        assertThat(said.toString().lines()).noneMatch(line -> line.contains(MARKER) || line.contains(graft.token()));
    }
}
