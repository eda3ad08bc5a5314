package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Path;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Opens a {@code data/} folder of each format that has been released. The fixtures never change. */
class StoredDataIT extends EndToEnd {
    private void copy(String fixture) throws Exception {
        graft.start(List.of(
                        "cp",
                        "-R",
                        Path.of("src/test", fixture).toAbsolutePath().toString(),
                        "../data"))
                .ok();
        // With no watched folders to differ, the stored revision alone decides.
        graft.delete("config");
        graft.delete("plugins");
    }

    /** In that folder a bundle has written twice after the operator's last change, and a web bundle is a library. */
    @Test
    void keepsTheWritesInRevisionsInForceAndRollsBackPastThem() throws Exception {
        copy("data-format-1-writes");
        assertThat(graft.cli("rollback", "--offline").ok()).contains("shop/colour");
        graft.serve("--strict");
        graft.ok(
                "plugin install",
                graft.outside(Jar.of("tools", "1.0.0")),
                graft.outside(Jar.empty("shop", "2.0.0").with("Web-ContextPath", "/shop")));
        assertThat(graft.ok("config get", "shop", "colour")).isEqualTo("good");
        assertThat(graft.ok("plugin list"))
                .containsPattern("shop +2.0.0 +active")
                .doesNotContain("library");
        assertThat(graft.ok("run write", "db")).isEqualTo("{k=Long:7, kept=y, ports=[1, 2]}");
        assertThat(graft.ok("run write", "pool~main")).isEqualTo("{size=Integer:3}");
        graft.stop();
        graft.write("config/db.cfg", "k = edited\nold = x\nkept = y\n");
        graft.serve("--strict");
        assertThat(graft.ok("run write", "db")).isEqualTo("{k=edited, kept=y, ports=[1, 2]}");
    }

    @Test
    void opensFormatOneWhole() throws Exception {
        copy("data-format-1");
        graft.serve("--strict");
        assertThat(graft.token()).isEqualTo("token-of-the-fixture");
        assertThat(graft.ok("run hello")).isEqualTo("Servus, Ada!\nServus, Ada!");
        assertThat(graft.ok("run hello?profile=formal")).startsWith("Good day, Ada!");
        assertThat(graft.ok("config get", "vault")).isEqualTo("code = ******");
        assertThat(graft.ok("config explain", "hello", "times")).startsWith("times = 2  (Config Admin)");
        assertThat(graft.ok("plugin show", "words")).containsPattern("brought by +hello");
        assertThat(graft.ok("history")).contains("hello 1.0.0 added", "rejected");
        assertThat(graft.home.resolve("data/workspaces/hello/files/kept.txt")).hasContent("kept");
        assertThat(graft.ok("config explain", "shop")).contains("size = 3", "fleet:shop.ini");
        assertThat(graft.ok("config list")).doesNotContain("gone");
        assertThat(graft.http("GET", "/api/v1/session", "", "Authorization", "Bearer token-of-ci")
                        .body())
                .contains("caller", "hello:name");
        graft.ok("rollback", "1");
        // What a bundle wrote belongs to no revision now.
        assertThat(graft.ok("run hello")).isEqualTo("Hello, world!\nHello, world!");
        graft.restart();
        assertThat(graft.ok("config get", "hello", "times")).isEqualTo("2");
        graft.ok("config unset", "hello", "times");
        graft.restart();
        assertThat(graft.ok("run hello")).isEqualTo("Hello, world!");
    }
}
