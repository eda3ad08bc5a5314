package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.Json;
import java.io.IOException;
import java.util.List;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;

class SweepsIT extends EndToEnd {
    @BeforeEach
    void install() throws IOException {
        for (String fixture : List.of("shout", "styles", "tools")) {
            graft.drop(Jar.of(fixture, "1.0.0"));
        }
    }

    @Test
    void printsOneTableOfAllCombinations() throws Exception {
        graft.serve();
        assertThat(graft.cli("run", "shout", "--sweep", "mark=1..2", "--sweep", "style=plain,upper")
                        .ok())
                .isEqualTo("""
                mark  style  output
                1     plain  shout 1.0.0 mark 1 hi
                1     upper  shout 1.0.0 mark 1 styles 1.0.0 mark 0 HI
                2     plain  shout 1.0.0 mark 2 hi
                2     upper  shout 1.0.0 mark 2 styles 1.0.0 mark 0 HI
                """);
        assertThat(graft.cli("run", "shout", "--sweep", "text==1+1,\"a, b\"", "--sweep", "mark=-1", "--graft-csv")
                        .ok())
                .isEqualTo("""
                text,mark,output
                '=1+1,-1,shout 1.0.0 mark -1 =1+1
                "a, b",-1,"shout 1.0.0 mark -1 a, b"
                """);
        Run mixed = graft.cli("run", "work", "--sweep", "order=calm,refuse", "--sweep", "key=hush", "--json");
        assertThat(mixed.fails(1)).contains("1 of the runs failed");
        assertThat(mixed.out()).doesNotContain("hush").hasLineCount(1);
        assertThat(Json.read(mixed.out().getBytes(UTF_8)).objects("result"))
                .extracting(run -> run.text("error"))
                .containsExactly("", "the key ****** does not fit");
    }

    @Test
    void runsNothingIfAnyCombinationIsBad() throws Exception {
        graft.serve();
        assertThat(graft.cli("run", "count", "--sweep", "own=no,maybe,perhaps").fails(2))
                .contains("\"maybe\"", "\"perhaps\"")
                .containsOnlyOnce("--help");
        assertThat(graft.cli("run", "shout", "--sweep", "mark=1..999999999").fails(2))
                .contains("at most 10000");
        assertThat(graft.ok("run count")).startsWith("1 in memory");
        assertThat(graft.ok("status")).contains("running calls 0");
    }

    @Test
    void cancelsEveryRunWhenTheCallerLeaves() throws Exception {
        graft.serve();
        Run sweep = graft.cli("run", "hold", "--sweep", "until=1..50");
        Graft.eventually(() -> assertThat(graft.ok("status")).contains("running calls 50"));
        sweep.signal("TERM");
        Graft.eventually(() -> assertThat(graft.ok("status")).contains("running calls 0"));
    }

    @Test
    void repeatsASavedRunWhateverTheSettingsHaveBecome() throws Exception {
        graft.write("config/shout.ini", "style = upper\nstyle.upper.mark = 4\n");
        graft.write("config/work.ini", "key = hush-hush\n");
        graft.serve();
        graft.cli("run", "shout", "a: \"b\" ${env:X}\u0085", "--sweep", "mark=1,2", "--save", "runs")
                .ok();
        String first = graft.cli("run", "shout", "--settings", "runs/shout-0002.yaml", "--save", "runs")
                .ok();
        assertThat(first).isEqualTo("shout 1.0.0 mark 2 styles 1.0.0 mark 4 A: \"B\" ${ENV:X}\u0085\n");
        assertThat(graft.home.resolve("outside/runs/shout-0003.yaml"))
                .content(UTF_8)
                .contains(
                        graft.ask("plugin show", "styles").object("result").text("sha256"),
                        "output: \"shout 1.0.0 mark 2");

        graft.write("config/shout.ini", "follow-until = never\nstyle.upper.mark = 9\n");
        graft.drop(Jar.of("styles", "1.0.0").with("Build", "another"));
        graft.ok("reload");
        Run again = graft.cli("run", "shout", "--settings", "runs/shout-0003.yaml");
        assertThat(again.ok()).isEqualTo(first);
        assertThat(again.err()).contains("another build of styles").hasLineCount(1);

        graft.cli("run", "shout", "hush-hush", "--style", "plain", "--follow-until", "/", "--save", "echoed")
                .ok();
        assertThat(graft.home.resolve("outside/echoed/shout-0001.yaml"))
                .content(UTF_8)
                .contains("mark 0 ******");
        graft.cli("run", "work", "--save", "runs").ok();
        assertThat(graft.home.resolve("outside/runs/work-0001.yaml"))
                .content(UTF_8)
                .doesNotContain("hush")
                .contains("omitted: [\"key\"]", "best: [1,2.5]");
        assertThat(graft.cli("run", "work", "--settings", "runs/work-0001.yaml", "--order", "refuse")
                        .fails(1))
                .contains("the key ****** does");
    }

    @Test
    void runsEachSweepOnOneRevisionWhilePluginsRestart() throws Exception {
        graft.write("config/graft.ini", "restart-timeout = 5s\n");
        graft.serve();
        String body = "{\"graft-sweep\": [\"style.upper.mark=1..300\"], \"style\": \"upper\"}";
        try (Load load = new Load(
                1,
                () -> assertThat(Json.read(graft.http("POST", "/api/v1/commands/shout", body)
                                        .body()
                                        .getBytes(UTF_8))
                                .objects("result")
                                .stream()
                                .map(run -> run.text("output").replaceAll("mark \\d+", ""))
                                .distinct())
                        .hasSize(1))) {
            for (int number = 1; number <= 20; number++) {
                graft.ok(
                        "plugin install",
                        graft.outside(Jar.of("styles", "2.0." + number)
                                .with("Graft-Swap", number % 2 == 0 ? "restart" : "overlap")));
            }
            Graft.eventually(() -> assertThat(load.calls()).isPositive());
        }
    }
}
