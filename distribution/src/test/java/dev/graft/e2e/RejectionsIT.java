package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.StandardOpenOption;
import java.util.Arrays;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class RejectionsIT extends EndToEnd {
    @BeforeEach
    void serve() throws IOException {
        graft.drop(Jar.plain("1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.drop(Jar.of("tracker", "1.0.0"));
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/graft.ini", "start-timeout = 2s\n");
        graft.write("config/tuned.ini", "level = 2\n");
        graft.serve();
    }

    /** Drops a file, and checks that it is rejected once, leaves the old versions serving, and holds up nothing. */
    private void assertRejected(String plugin, byte[] jar, String... causes) throws Exception {
        int before = graft.rejections().size();
        graft.write("plugins/" + plugin + ".jar", jar);
        assertThat(graft.fails("reload")).contains(causes);
        graft.write("config/shout.ini", "mark = " + (before + 1) + "\n");
        graft.fails("reload");
        assertThat(graft.ok("run shout")).isEqualTo("shout 1.0.0 mark " + (before + 1) + " hi");
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.0 level 2");
        assertThat(graft.ok("run tracker")).startsWith("1.0.0");
        assertThat(graft.rejections()).hasSize(before + 1);
    }

    @Test
    void rejectsJarsThatAreNotWhole() throws Exception {
        byte[] whole = Jar.of("tuned", "2.0.0").bytes();
        assertRejected("tuned", "some text".getBytes(UTF_8), "plugins/tuned.jar is not a jar");
        byte[] damaged = whole.clone();
        damaged[new String(whole, StandardCharsets.ISO_8859_1).indexOf("Tuned.class") + 200] ^= 1;
        assertRejected("tuned", damaged, "is damaged: the entry dev/graft/fixtures/tuned/Tuned.class");
        assertRejected(
                "tuned",
                Jar.of("tuned", "2.0.0").bytes((name, content) -> {
                    if (name.endsWith(".class")) {
                        content[7] = 99;
                    }
                }),
                "needs Java 55");
        assertRejected("tuned", Arrays.copyOf(whole, whole.length / 2), "incomplete");
        Files.write(
                graft.home.resolve("plugins/tuned.jar"),
                Arrays.copyOfRange(whole, whole.length / 2, whole.length),
                StandardOpenOption.APPEND);
        graft.awaitAnswer("run tuned-show", "tuned 2.0.0 level 2");
    }

    @Test
    void rejectsPluginsThatCannotStart() throws Exception {
        Jar tuned = Jar.of("tuned", "2.0.0");
        assertRejected(
                "tuned",
                tuned.importing("com.example.pdf").bytes(),
                "it needs package com.example.pdf, and nothing provides it");
        assertRejected(
                "tuned",
                tuned.importing("dev.graft.fixtures.shout.api;version=\"[3,4)\"")
                        .bytes(),
                "3.0.0 up to but not 4.0.0, and shout 1.0.0 provides only 1.0.0");
        assertRejected(
                "tuned", tuned.with("Fault-activate", "throw").bytes(), "tuned 2.0.0 cannot start", "told to throw");
        assertRejected(
                "tuned", tuned.with("Fault-class", "throw").bytes(), "tuned 2.0.0 cannot start", "told to throw");
        graft.trace();
        assertRejected(
                "plain",
                Jar.plain("2.0.0").with("Fault-start", "throw").bytes(),
                "plain 2.0.0 cannot start: IllegalStateException: told to throw");
        assertThat(graft.trace()).containsExactly("plain 2.0.0 start");
        assertRejected(
                "plain", Jar.of("plain", "2.0.1").with("Fault-start", "throw").bytes(), "plain 2.0.1 cannot start");
        assertThat(graft.trace()).startsWith("plain 1.0.0 stop", "plain 2.0.1 start", "plain 1.0.0 start");
    }

    @Test
    void abandonsAStartThatNeverReturns() throws Exception {
        assertRejected(
                "tuned",
                Jar.of("tuned", "2.0.0").with("Fault-activate", "hang").bytes(),
                "did not return within 2s",
                "Trace.hangForever");
        assertRejected(
                "plain",
                Jar.plain("2.0.0").with("Fault-start", "hang").bytes(),
                "plain 2.0.0 cannot start: it did not return",
                "Activator.start");
        graft.drop(Jar.plain("3.0.0"));
        graft.drop(Jar.of("tuned", "3.0.0"));
        graft.ok("reload");
        assertThat(graft.ok("run tracker")).startsWith("3.0.0");
        assertThat(graft.ok("run tuned-show")).startsWith("tuned 3.0.0");
        graft.stop();
    }

    @Test
    void abandonsAStopThatNeverReturns() throws Exception {
        graft.ok("plugin install", graft.outside(Jar.plain("2.0.0").with("Fault-stop", "hang")));
        assertThat(graft.fails("plugin install", graft.outside(Jar.of("plain", "3.0.0"))))
                .contains("plain 2.0.0 cannot stop", "Activator.stop");
        assertThat(graft.ok("run tracker")).startsWith("2.0.0");
        graft.ok("plugin install", graft.outside(Jar.plain("4.0.0")));
        Graft.eventually(() -> assertThat(graft.server.err()).contains("plain 2.0.0 cannot stop, and is abandoned"));
        Graft.eventually(() -> assertThat(graft.ok("run tracker")).startsWith("4.0.0"));
        graft.stop();
    }

    @Test
    void rejectsAStrategyThatFailsOrHangsOnItsParameters() throws Exception {
        graft.ok("plugin install", graft.outside(Jar.of("styles", "1.0.0")));
        graft.ok("config set", "shout", "style", "upper");
        assertThat(graft.fails("config set", "shout", "style.upper.order", "throw"))
                .contains("upper cannot be used", "told to throw");
        assertThat(graft.fails("config set", "shout", "style.upper.order", "hang"))
                .contains("Trace.hangForever");
        assertThat(graft.ok("run shout")).endsWith("HI");
    }

    @Test
    void rejectsAVersionThatWouldBreakWhatWorks() throws Exception {
        graft.ok("plugin install", graft.outside(Jar.of("styles", "1.0.0")));
        assertRejected(
                "shout",
                Jar.of("shout", "2.0.0")
                        .with("Export-Package", "dev.graft.fixtures.shout.api;version=2")
                        .bytes(),
                "styles 1.0.0 cannot start",
                "shout 2.0.0 provides only 2.0.0");
        graft.ok("plugin remove", "styles");
        graft.awaitAnswer("run shout", "shout 2.0.0 mark 1 hi");

        String demanding = graft.outside(Jar.of("demanding", "3.0.0").named("shout"));
        assertThat(graft.fails("plugin install", demanding))
                .contains("config/shout.ini, line 1: unknown key \"mark\"", "would lack the required \"audience\"");
        graft.ok("apply", demanding, graft.outside("shout.ini", "audience = all\n"));
        assertThat(graft.fails("apply", graft.outside("shout.ini", "")))
                .contains("would lack the required \"audience\"");
    }

    @Test
    void doesNotTryAFileAgainForTheRepairThatItsRejectionCaused() throws Exception {
        graft.ok("apply", graft.outside(Jar.of("tuned", "2.0.0")), graft.outside("tuned.ini", "order = once\n"));
        graft.trace();
        graft.write("config/tuned.ini", "level = 3\norder = once\n");
        assertThat(graft.fails("reload")).contains("cannot change while running");
        assertThat(graft.trace()).containsOnlyOnce("tuned 2.0.0 activate");
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 2.0.0 level 1");
    }
}
