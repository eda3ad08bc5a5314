package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.net.ConnectException;
import java.net.HttpURLConnection;
import java.net.URI;
import java.util.ArrayList;
import java.util.Base64;
import java.util.List;
import org.junit.jupiter.api.Test;

/** Bundles from Maven Central, unchanged. They come from the local repository once they have been fetched. */
class ThirdPartyIT extends EndToEnd {
    private static final String FELIX = "mvn:org.apache.felix:org.apache.felix.";

    private static int console(int port, String path, String form) throws IOException {
        HttpURLConnection http = (HttpURLConnection) URI.create("http://127.0.0.1:" + port + "/system/console/" + path)
                .toURL()
                .openConnection();
        http.setRequestProperty(
                "Authorization", "Basic " + Base64.getEncoder().encodeToString("admin:admin".getBytes(UTF_8)));
        http.setInstanceFollowRedirects(false);
        http.setDoOutput(!form.isEmpty());
        try {
            if (!form.isEmpty()) {
                http.getOutputStream().write(form.getBytes(UTF_8));
            }
            return http.getResponseCode();
        } catch (ConnectException e) {
            return 0;
        } finally {
            http.disconnect();
        }
    }

    private void listenOn(int port) throws IOException {
        graft.write(
                "config/org.apache.felix.http.ini",
                "org.apache.felix.http.host = 127.0.0.1\norg.osgi.service.http.port = " + port + "\n");
    }

    @Test
    void runsTheFelixWebConsoleWhoseEditsReachRecordsAndTheHistory() throws Exception {
        int first = Graft.freePort();
        listenOn(first);
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.write("config/tuned.ini", "level = 2\n");
        graft.serve();
        graft.ok(
                "plugin install",
                "--no-deps",
                FELIX + "http.jetty12:2.0.8",
                FELIX + "http.servlet-api:6.1.0",
                FELIX + "webconsole:5.0.18",
                FELIX + "inventory:2.0.0",
                "mvn:commons-io:commons-io:2.19.0",
                "mvn:commons-fileupload:commons-fileupload:1.6.0",
                "mvn:org.owasp.encoder:encoder:1.3.1");
        Graft.eventually(() -> assertThat(console(first, "bundles", "")).isEqualTo(200));
        assertThat(graft.server.err()).as("it never listened elsewhere").containsOnlyOnce("Started Jetty");

        int second = Graft.freePort();
        listenOn(second);
        Graft.eventually(() -> assertThat(console(second, "bundles", "")).isEqualTo(200));
        assertThat(console(first, "bundles", "")).isZero();

        assertThat(console(second, "configMgr/tuned", "apply=true&propertylist=level&level=7"))
                .isEqualTo(302);
        graft.awaitAnswer("run tuned-show", "tuned 1.0.0 level 7");
        Graft.eventually(() -> assertThat(graft.ok("history")).containsPattern("Config Admin +tuned/level"));
        assertThat(graft.ok("run write", "tuned")).isEqualTo("{level=7}");
    }

    @Test
    void tellsOfWritesWithinACoordinationOnlyWhenThatEnds() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.drop(Jar.of("declared", "1.0.0"));
        graft.serve();
        graft.ok(
                "plugin install",
                "--no-deps",
                FELIX + "coordinator:1.0.2",
                graft.outside(Jar.of("coordinated", "1.0.0")));
        graft.trace();
        graft.ok("run coordinate");
        List<String> trace = new ArrayList<>();
        Graft.eventually(() -> {
            trace.addAll(graft.trace());
            assertThat(trace).contains("plain 1.0.0 updated {size=4}", "declared 1.0.0 modified {size=4}");
        });
        assertThat(trace).startsWith("coordinated 1.0.0 ends");
    }

    @Test
    void runsEventAdminAndKeepsAPoolOfH2AcrossASwap() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                FELIX + "eventadmin:1.6.4",
                "mvn:com.h2database:h2:2.3.232",
                graft.outside(Jar.of("events", "1.0.0")));
        assertThat(graft.ok("run announce")).isEqualTo("heard");
        for (String version : List.of("1.0.0", "2.0.0")) {
            graft.ok("plugin install", graft.outside(Jar.of("notes", version)));
            assertThat(graft.ok("run notes")).startsWith("1.0.0").endsWith(version);
        }
    }

    @Test
    void bringsJacksonsDependenciesAndTakesThemAwayWhenNothingNeedsThem() throws Exception {
        String jackson = "com.fasterxml.jackson.core";
        graft.serve();
        assertThat(graft.fails("plugin install", "--no-deps", "mvn:" + jackson + ":jackson-databind:2.19.2"))
                .contains("it needs package com.fasterxml.jackson.core 2.19.0 up to but not 3.0.0");
        graft.ok("plugin install", "mvn:" + jackson + ":jackson-databind:2.19.2");
        graft.ok("plugin install", graft.outside(Jar.of("mapper", "1.0.0")));
        graft.ok(
                "plugin install",
                graft.outside(Jar.of("loading", "1.0.0").importing("com.fasterxml.jackson.annotation")));
        graft.restart();
        assertThat(graft.ok("run mapper")).isEqualTo("{\"a\":[1]}");

        graft.ok("plugin remove", "mapper", jackson + ".jackson-databind");
        assertThat(graft.ok("plugin list"))
                .contains("jackson-annotations")
                .doesNotContain("jackson-core", "jackson-databind");
        graft.ok("plugin remove", "loading");
        assertThat(graft.ok("plugin list")).hasLineCount(1);
    }

    @Test
    void letsTwoPluginsUseTwoMajorVersionsOfGuava() throws Exception {
        graft.serve();
        graft.ok("plugin install", "mvn:com.google.guava:guava:20.0", "mvn:com.google.guava:guava:33.4.8-jre");
        for (int major : List.of(20, 33)) {
            String range = "com.google.common.base;version=\"[%d,%d)\"".formatted(major, major + 1);
            graft.ok(
                    "plugin install",
                    graft.outside(Jar.of("loading", "1.0.0").named("on" + major).importing(range)));
        }
        assertThat(graft.ok("run on20", "--type", "com.google.common.base.Strings"))
                .isEqualTo("com.google.guava 20.0.0");
        assertThat(graft.ok("run on33", "--type", "com.google.common.base.Strings"))
                .isEqualTo("com.google.guava 33.4.8.jre");
    }
}
