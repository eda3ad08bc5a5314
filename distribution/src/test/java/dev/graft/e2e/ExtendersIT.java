package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Bundles that an extender runs, and jars that nothing does. */
class ExtendersIT extends EndToEnd {
    private String beans(String version, String body) throws Exception {
        return Snippet.library("beans", version)
                .holding(
                        "OSGI-INF/blueprint/beans.xml",
                        "<blueprint xmlns='http://www.osgi.org/xmlns/blueprint/v1.0.0'>" + body + "</blueprint>")
                .in(graft);
    }

    private static String offering(String type) {
        return "<service interface='java.lang.CharSequence'><bean class='" + type
                + "'><argument type='java.lang.String' value='served'/></bean></service>";
    }

    @Test
    void aBlueprintContainerThatFailsIsRejectedAndOneThatWaitsIsNamed() throws Exception {
        graft.serve();
        String reader = Snippet.plugin("reader", 1, "return service(CharSequence.class);")
                .in(graft);
        assertThat(graft.patiently("plugin install", reader, beans("1.0.0", offering("java.lang.StringBuilder"))))
                .contains("no Blueprint extender runs it");
        assertThat(graft.ok("status")).startsWith("ready").contains("no Blueprint extender runs it");
        graft.patiently("feature install", "blueprint");
        assertThat(graft.ok("run reader")).isEqualTo("served");
        Graft.eventually(() -> assertThat(graft.ok("status")).doesNotContain("warnings"));

        assertThat(graft.fails("plugin install", beans("2.0.0", offering("beans.Missing"))))
                .contains("its Blueprint container has failed", "beans.Missing");
        assertThat(graft.ok("run reader")).isEqualTo("served");

        assertThat(
                        graft.patiently(
                                "plugin install",
                                beans(
                                        "3.0.0",
                                        "<reference id='task' interface='java.lang.Runnable'/>"
                                                + "<bean class='java.lang.Integer'><argument type='java.lang.String' value='many'/></bean>")))
                .contains("waits for (objectClass=java.lang.Runnable)");
        graft.ok(
                "plugin install",
                Snippet.plugin("tasks", 1, "return 0;")
                        .starting("offer(Runnable.class, () -> {}, Map.of());")
                        .in(graft));
        Graft.eventually(() -> assertThat(graft.ok("status"))
                .startsWith("degraded")
                .contains("the Blueprint container of beans 3.0.0 has failed"));
        graft.restart();
        Graft.eventually(
                () -> assertThat(graft.ok("status")).contains("the Blueprint container of beans 3.0.0 has failed"));
        assertThat(graft.ok("plugin list")).containsPattern("beans +3.0.0 +active");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "throw failure;",
                "org.slf4j.LoggerFactory.getLogger(\"runner\").error(\"cannot run \" + event.getBundle(), failure);"
            })
    void anyOtherExtenderThatThrowsOrLogsAFailureRejectsTheChange(String report) throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                Snippet.plugin("runner", 1, "return 0;")
                        .with("Provide-Capability", "osgi.extender;osgi.extender=recipes")
                        .starting("""
                context.addBundleListener((SynchronousBundleListener) event -> {
                    var failure = new IllegalStateException("the recipe is burnt");
                    if (event.getType() == BundleEvent.STARTED && event.getBundle().getEntry("burnt") != null) { %s }
                });
                """.formatted(report))
                        .in(graft));
        String requirement = "osgi.extender;filter:=\"(osgi.extender=recipes)\"";
        graft.ok(
                "plugin install",
                Snippet.library("soup", "1.0.0")
                        .with("Require-Capability", requirement)
                        .holding("fine", "")
                        .in(graft));

        assertThat(graft.fails(
                        "plugin install",
                        Snippet.library("soup", "2.0.0")
                                .with("Require-Capability", requirement)
                                .holding("burnt", "")
                                .in(graft)))
                .contains(
                        "soup 2.0.0 cannot start: its extender has failed: IllegalStateException: the recipe is burnt");
        assertThat(graft.ok("plugin list")).containsPattern("soup +1.0.0 +active");
    }

    @Test
    void aJarInWhichNothingWillRunIsInstalledWithAWarning() throws Exception {
        graft.serve();
        String said = graft.patiently(
                "plugin install",
                Snippet.library("site", "1.0.0")
                        .with("Web-ContextPath", "/site")
                        .holding("index.html", "")
                        .in(graft),
                Snippet.library("beans", "1.0.0")
                        .holding("META-INF/spring/beans.xml", "<beans/>")
                        .in(graft),
                graft.outside(Jar.empty("", "1")
                        .unbundled()
                        .with("Start-Class", "shop.Application")
                        .holding("BOOT-INF/classes/application.yml", new byte[0])));
        for (String text : List.of(said, graft.ok("status"))) {
            assertThat(text)
                    .contains(
                            "site 1.0.0 has the header Web-ContextPath, but no extender",
                            "beans 1.0.0 has descriptors in META-INF/spring, but no extender",
                            "it is a Spring Boot application");
        }
    }

    @Test
    void theStartsOfOneChangeShareAThread() throws Exception {
        graft.serve();
        String code = "thread = Thread.currentThread().getId();";
        graft.ok(
                "plugin install",
                Snippet.plugin("first", 1, "return thread;")
                        .declaring("static long thread;")
                        .starting(code)
                        .in(graft),
                Snippet.plugin("second", 1, "return thread;")
                        .declaring("static long thread;")
                        .starting(code)
                        .in(graft));
        assertThat(graft.ok("run first")).isEqualTo(graft.ok("run second"));
    }
}
