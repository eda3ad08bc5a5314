package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.RandomAccessFile;
import java.nio.ByteBuffer;
import java.nio.ByteOrder;
import java.nio.charset.StandardCharsets;
import java.util.List;
import org.junit.jupiter.api.Test;

class BundleKindsIT extends EndToEnd {
    private static final String SERVICES = "META-INF/services/java.lang.Runnable";
    private static final byte[] OWN = "dev.graft.fixtures.loading.Activator$Own\n".getBytes(UTF_8);

    private final Jar loading = Jar.of("loading", "1.0.0");

    private static byte[] text(String text) {
        return text.getBytes(UTF_8);
    }

    private static Jar exporting(String name, String version, String clause) {
        return Jar.empty(name, version).with("Export-Package", clause);
    }

    @Test
    void wrapsAPlainJarAsALibraryUnlessItIsMeantAsAPlugin() throws Exception {
        graft.write(
                "plugins/tracing-2.1.jar",
                Jar.empty("none", "0")
                        .unbundled()
                        .holding("data/words.txt", text("wrapped"))
                        .bytes());
        graft.drop(loading.importing("data;version=\"[2.1,3)\""));
        graft.serve("--strict");
        assertThat(graft.ok("plugin list")).containsPattern("tracing +2.1.0 +library");
        graft.restart();
        assertThat(graft.ok("run loading", "--resource", "data/words.txt")).isEqualTo("wrapped");
        graft.write("plugins/forgot.jar", Jar.of("shout", "1.0.0").unbundled().bytes());
        assertThat(graft.fails("reload")).contains("uses Graft's API but has no OSGi headers");
    }

    @Test
    void attachesSwapsAndDetachesAFragment() throws Exception {
        graft.drop(loading);
        graft.serve();
        for (String version : List.of("1.0.0", "2.0.0")) {
            graft.drop(
                    Jar.empty("words", version).with("Fragment-Host", "loading").holding("word.txt", text(version)));
            graft.ok("reload");
            assertThat(graft.ok("run loading", "--resource", "word.txt")).isEqualTo(version);
        }
        graft.ok("plugin install", graft.outside(loading.with("Bundle-Version", "1.1.0")));
        assertThat(graft.ok("run loading", "--resource", "word.txt")).isEqualTo("2.0.0");
        graft.ok("plugin remove", "words");
        assertThat(graft.ok("run loading", "--resource", "word.txt")).isEqualTo("absent");
        Graft.eventually(() -> assertThat(LeaksIT.openFiles(graft))
                .filteredOn(file -> file.contains("bundle.jar"))
                .hasSize(1));
    }

    @Test
    void honoursRequireBundleEmbeddedJarsAndMultiReleaseEntries() throws Exception {
        graft.drop(exporting("base", "1.0.0", "base").holding("base/a.txt", text("required")));
        graft.drop(loading.with("Require-Bundle", "base")
                .with("Bundle-ClassPath", ".,inner.jar")
                .with("Multi-Release", "true")
                .holding(
                        "inner.jar",
                        Jar.empty("inner", "1")
                                .holding("b.txt", text("embedded"))
                                .bytes())
                .holding("c.txt", text("old"))
                .holding("META-INF/versions/17/c.txt", text("17"))
                .holding("META-INF/versions/99/c.txt", text("99")));
        graft.serve("--strict");
        assertThat(graft.ok("run loading", "--resource", "base/a.txt")).isEqualTo("required");
        assertThat(graft.ok("run loading", "--resource", "b.txt")).isEqualTo("embedded");
        assertThat(graft.ok("run loading", "--resource", "c.txt")).isEqualTo("17");
    }

    @Test
    void letsServiceLoaderFindAPluginsOwnProvidersAndThroughTheMediatorThoseOfOthers() throws Exception {
        graft.drop(loading.holding(SERVICES, OWN));
        graft.serve();
        assertThat(graft.trace()).containsExactly("loading 1.0.0 start [loading]", "loading 1.0.0 apply [loading]");
        assertThat(graft.ok("run loading")).isEqualTo("[loading]");

        String extender = "osgi.extender;filter:=\"(osgi.extender=osgi.serviceloader.%s)\"";
        graft.ok(
                "plugin install",
                graft.outside(loading.named("provider")
                        .holding(SERVICES, OWN)
                        .with("Require-Capability", extender.formatted("registrar"))
                        .with("Provide-Capability", "osgi.serviceloader;osgi.serviceloader=java.lang.Runnable")),
                graft.outside(
                        loading.named("consumer")
                                .with(
                                        "Require-Capability",
                                        extender.formatted("processor")
                                                + ",osgi.serviceloader;filter:=\"(osgi.serviceloader=java.lang.Runnable)\";cardinality:=multiple")));
        assertThat(graft.ok("run consumer")).isEqualTo("[provider]");
    }

    @Test
    void givesTheRootCauseOfAFailureTwoBundlesDeepFirst() throws Exception {
        graft.drop(exporting("pdf-tools", "2.7.1", "com.example.pdf;version=2.7.1"));
        graft.serve();
        assertThat(graft.fails(
                                "plugin install",
                                graft.outside(loading.named("a-report").importing("com.example.layout")),
                                graft.outside(exporting("layout", "1.0.0", "com.example.layout")
                                        .importing("com.example.pdf;version=\"[3,4)\"")))
                        .lines()
                        .skip(1))
                .containsExactly(
                        "  layout 1.0.0 cannot start: it needs package com.example.pdf 3.0.0 up to but not 4.0.0, and pdf-tools 2.7.1 provides only 2.7.1",
                        "  a-report 1.0.0 cannot start: it needs package com.example.layout from layout 1.0.0, which cannot start");
    }

    @Test
    void namesBothSidesOfAUsesConflict() throws Exception {
        graft.write(
                "plugins/old.jar",
                exporting("pdf", "1.0.0", "com.example.pdf;version=1").bytes());
        graft.write(
                "plugins/new.jar",
                exporting("pdf", "2.0.0", "com.example.pdf;version=2").bytes());
        graft.drop(exporting("layout", "1.0.0", "com.example.layout;uses:=com.example.pdf")
                .importing("com.example.pdf;version=\"[1,2)\""));
        graft.serve("--strict");
        assertThat(graft.fails(
                        "plugin install",
                        graft.outside(loading.importing("com.example.layout,com.example.pdf;version=2"))))
                .endsWith(
                        "loading 1.0.0 cannot start: it would see two versions of package com.example.pdf, 1.0.0 from pdf 1.0.0 and 2.0.0"
                                + " from pdf 2.0.0, one of them through package com.example.layout; make them agree")
                .hasLineCount(2);
    }

    @Test
    void refusesJarsPastTheLimitsWithoutReadingThem() throws Exception {
        graft.serve();
        try (RandomAccessFile sparse =
                new RandomAccessFile(graft.home.resolve("outside/huge.jar").toFile(), "rw")) {
            sparse.setLength((512L << 20) + 1);
        }
        assertThat(graft.fails("plugin install", "outside/huge.jar")).contains("larger than the limit of 512 MB");
        graft.delete("outside/huge.jar");

        byte[] bomb = loading.bytes();
        int lastEntry = new String(bomb, StandardCharsets.ISO_8859_1).lastIndexOf("PK\1\2");
        ByteBuffer.wrap(bomb).order(ByteOrder.LITTLE_ENDIAN).putInt(lastEntry + 24, 0xF0000000);
        assertThat(graft.fails(
                        "plugin install", graft.write("outside/bomb.jar", bomb).toString()))
                .contains("unpacks to more than 2 GB");
    }

    @Test
    void keepsAPluginOnTheLibraryThatItWasCheckedWith() throws Exception {
        graft.write(
                "plugins/one.jar",
                exporting("words", "1.0.0", "words;version=1")
                        .holding("words/a.txt", text("one"))
                        .bytes());
        graft.drop(loading.importing("words"));
        graft.serve();
        graft.write(
                "plugins/two.jar",
                exporting("words", "2.0.0", "words;version=2")
                        .holding("words/a.txt", text("two"))
                        .bytes());
        graft.ok("reload");
        graft.restart();
        assertThat(graft.ok("run loading", "--resource", "words/a.txt")).isEqualTo("one");
        graft.ok("plugin remove", "words@1.0.0");
        assertThat(graft.ok("run loading", "--resource", "words/a.txt")).isEqualTo("two");
        assertThat(graft.fails("plugin install", graft.outside(Jar.empty("loading", "2.0.0"))))
                .contains("neither an activator nor components");
    }
}
