package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plugins that hang or throw where the framework calls them on behalf of others. */
class CallbacksIT extends EndToEnd {
    private int change;

    @BeforeEach
    void install() throws IOException {
        graft.write("config/graft.ini", "start-timeout = 1500ms\n");
        graft.write("config/tuned.ini", "level = 1\n");
        graft.drop(Jar.of("tuned", "1.0.0"));
    }

    /** Makes a change that passes through every kind of callback, and returns why it was rejected. */
    private String swap() throws Exception {
        change++;
        return graft.ask(
                        "apply",
                        graft.outside(Jar.of("tuned", "2.0." + change)),
                        graft.outside("tuned.ini", "level = " + (change + 1)))
                .text("detail");
    }

    private void assertRemovableAndThenWell() throws Exception {
        graft.ok("plugin remove", "unruly");
        assertThat(swap()).isEmpty();
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 2.0." + change + " level " + (change + 1));
        Graft.eventually(() -> assertThat(graft.ok("status")).startsWith("ready"));
    }

    @Test
    void namesAndRemovesAPluginThatHoldsUpAChange() throws Exception {
        graft.serve();
        for (String place : List.of(
                "bundle-listener",
                "service-listener",
                "bundle-hook",
                "service-hook",
                "weaving-hook",
                "resolver-hook",
                "configuration-plugin",
                "configuration-listener")) {
            graft.ok("plugin install", graft.outside(Jar.unruly("hang", place)));
            graft.outside("armed", "");
            assertThat(swap()).as(place).contains("unruly 1.0.0 is in the way", "Trace.hangForever");
            assertThat(graft.ok("status")).as(place).startsWith("degraded").contains("unruly 1.0.0 is set aside");
            assertThat(graft.ok("plugin list")).as(place).containsPattern("tuned +[\\d.]+ +active");
            assertRemovableAndThenWell();
            graft.delete("outside/armed");
        }
        graft.stop();
    }

    @Test
    void removesAPluginThatHoldsUpItsOwnRemoval() throws Exception {
        graft.drop(Jar.unruly("hang", "configuration-plugin,service-hook"));
        graft.serve();
        graft.outside("armed", "");
        assertRemovableAndThenWell();
    }

    @ParameterizedTest
    @ValueSource(strings = {"bundle-listener", "configuration-plugin"})
    void comesUpWithoutAPluginThatHoldsUpTheStart(String place) throws Exception {
        graft.drop(Jar.unruly("hang", place).named("a-first"));
        graft.serve();
        graft.outside("armed", "");
        graft.restart();

        assertThat(graft.ok("plugin list")).containsPattern("a-first +1.0.0 +failed .*held up a change");
        assertThat(graft.ok("run tuned-show")).isEqualTo("tuned 1.0.0 level 1");
        graft.delete("outside/armed");
        graft.ok("plugin start", "a-first");
        assertThat(graft.ok("status")).startsWith("ready");
    }

    @Test
    void namesAPluginThatHangsOnAQueueAndServesOn() throws Exception {
        graft.serve();
        for (String place : List.of("log-listener,log-handler", "queued-configuration-listener", "queued-listener")) {
            graft.ok("plugin install", graft.outside(Jar.unruly("hang", place)));
            graft.outside("armed", "");
            assertThat(swap()).as(place).isEmpty();
            Graft.eventually(() ->
                    assertThat(graft.ok("status")).as(place).contains("unruly 1.0.0 does not return from a listener"));
            graft.delete("outside/armed");
            if (!place.equals("queued-listener")) {
                assertRemovableAndThenWell();
            }
        }
        graft.ok("plugin remove", "unruly");
        Graft.eventually(() -> assertThat(graft.ok("status")).contains("from their events until a restart"));
    }

    @Test
    void namesAPluginThatThrowsAnErrorInACallback() throws Exception {
        graft.serve();
        for (String place : List.of(
                "bundle-listener",
                "service-listener",
                "bundle-hook",
                "service-hook",
                "weaving-hook",
                "resolver-hook",
                "configuration-plugin",
                "configuration-listener",
                "log-listener")) {
            String name = "in-" + place;
            graft.ok("plugin install", graft.outside(Jar.unruly("error", place).named(name)));
            graft.outside("armed", "");
            String rejection = swap();
            assertThat(rejection.isEmpty()).as(rejection).isEqualTo(!place.matches("(weaving|resolver)-hook"));
            Graft.eventually(() -> assertThat(graft.ok("logs", "-n", "1000"))
                    .containsPattern("ERROR .*" + name + "|resolver hook of " + name));
            graft.ok("plugin remove", name);
            graft.delete("outside/armed");
        }
        assertThat(swap()).isEmpty();
    }
}
