package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import org.junit.jupiter.api.Test;

class FirstStepsIT extends EndToEnd {
    @Test
    void takesANewcomerFromTheArchiveToALiveEditAndASwap() throws Exception {
        Path root = Archive.unpack(graft.home.resolve("my graft"));
        graft.install = root;
        graft.environment.remove("GRAFT_HOME");
        graft.attach(graft.cli("serve", "--port", "0"), root.resolve("data"));
        assertThat(graft.server.out()).isEqualTo("Graft is ready at " + graft.url() + "\n");
        assertThat(PosixFilePermissions.toString(Files.getPosixFilePermissions(root.resolve("data"))))
                .isEqualTo("rwx------");

        assertThat(graft.cli("run", "hello", "Ada").ok()).isEqualTo("Hello, Ada!\n");
        assertThat(graft.http("POST", "/api/v1/commands/hello", "{\"name\": \"Ada\"}")
                        .body())
                .isEqualTo("{\"output\":\"Hello, Ada!\\n\",\"result\":null,\"revision\":1}\n");

        Files.writeString(root.resolve("config/hello.ini"), "greeting = Howdy\n");
        graft.awaitAnswer("run hello", "Howdy, world!");
        assertThat(graft.ok("config get", "graft", "probation")).isEqualTo("30s");

        Files.delete(root.resolve("config/hello.ini"));
        Files.writeString(root.resolve("config/hello.yaml"), "greeting: Grüß dich\n");
        graft.awaitAnswer("run hello", "Grüß dich, world!");
        assertThat(graft.cli("run", "hello").ok()).isEqualTo("Grüß dich, world!\n");

        Files.writeString(root.resolve("config/hello.yaml"), "greeting: Hi\ntimes: many\n");
        Graft.eventually(() -> assertThat(graft.server.err())
                .contains("config/hello.yaml was rejected; revision 3 is still live")
                .contains("config/hello.yaml, line 2: \"times\" must be a whole number from 1 to 10, not \"many\""));
        assertThat(graft.ok("run hello")).isEqualTo("Grüß dich, world!");

        for (String version : List.of("1.0.0", "2.0.0")) {
            Files.write(
                    root.resolve("plugins/shout.jar"), Jar.of("shout", version).bytes());
            Files.write(
                    root.resolve("plugins/tuned.jar"), Jar.of("tuned", version).bytes());
            graft.awaitAnswer("run shout", "shout " + version + " mark 0 hi");
            graft.awaitAnswer("run tuned-show", "tuned " + version + " level 1");
            assertThat(graft.ok("strategies")).contains("plain", "shout " + version);
        }
        Files.delete(root.resolve("plugins/shout.jar"));
        Files.delete(root.resolve("plugins/tuned.jar"));
        Graft.eventually(() -> assertThat(graft.ok("commands") + graft.ok("strategies") + graft.ok("config list"))
                .doesNotContain("shout", "tuned"));

        assertThat(graft.server.process().isAlive()).isTrue();
        graft.cli("stop").ok();
        graft.server.ok();
    }
}
