package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.JsonObject;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SwapsIT extends EndToEnd {
    @Test
    void aChangeIsRejectedIfAStrategyInUseNoLongerFitsItsInterface() throws Exception {
        String old = Snippet.library("rule", "1.0.0")
                .type("Discount", "interface Discount { int percent(); }")
                .in(graft);
        String wider = Snippet.library("rule", "1.0.1")
                .type("Discount", "interface Discount { int percent(); String label(); }")
                .in(graft);
        String price = Snippet.plugin("price", 1, "return 0;")
                .declaring("""
                        public record Rules(@Default("gold") rule.Discount discount) {}
                        @Name("total") public static class Total implements Command<Rules> { public void run(Rules rules, Call call) { call.out().print(rules.discount().percent()); } }""")
                .starting("offer(Command.class, new Total(), Map.of());")
                .against(old)
                .in(graft);
        String gold = Snippet.plugin("gold", 1, "return 0;")
                .declaring(
                        "@Name(\"gold\") public static class Gold implements Strategy<rule.Discount, None> { public rule.Discount create(None none) { return () -> 10; } }")
                .starting("offer(Strategy.class, new Gold(), Map.of());")
                .against(old)
                .in(graft);
        graft.serve();
        graft.ok("plugin install", old, price, gold);
        assertThat(graft.fails("plugin upgrade", wider))
                .contains("the strategy \"gold\" of gold lacks the method label of rule.Discount");
        graft.ok("plugin install", wider);
        graft.ok("plugin remove", "--force", "rule@1.0.0");
        graft.restart();
        assertThat(graft.ok("run total")).isEqualTo("10");
    }

    private static final int CLIENTS = 16;
    private static final int SWAPS = Integer.getInteger("graft.swaps", 25);

    /** Makes one swap and one settings change for each number. */
    private interface Step {
        void make(int number) throws Exception;
    }

    /** Checks that each answer is wholly that of the revision which it names, as a call made at rest gives it. */
    private void swapUnderLoad(String command, Step swap, Step edit) throws Exception {
        graft.serve();
        Map<Long, Set<String>> underLoad = new ConcurrentHashMap<>();
        Map<Long, String> atRest = new HashMap<>(Map.of(graft.revision(), graft.ok("run " + command)));
        try (Load load = new Load(CLIENTS, () -> {
            JsonObject answer = graft.ask("run " + command);
            assertThat(answer.text("detail")).isEmpty();
            underLoad
                    .computeIfAbsent(answer.number("revision"), revision -> ConcurrentHashMap.newKeySet())
                    .add(answer.text("output").strip());
        })) {
            for (int number = 1; number <= SWAPS; number++) {
                for (Step step : List.of(swap, edit)) {
                    step.make(number);
                    JsonObject answer = graft.ask("run " + command);
                    atRest.put(answer.number("revision"), answer.text("output").strip());
                }
            }
            System.out.println(command + ": " + load.calls() + " calls on " + underLoad.size() + " revisions");
        }
        assertThat(Set.copyOf(atRest.values())).hasSize(2 * SWAPS + 1).noneMatch(answer -> answer.contains("WRONG"));
        assertThat(underLoad)
                .hasSizeGreaterThan(SWAPS)
                .allSatisfy((revision, answers) -> assertThat(answers).containsExactly(atRest.get(revision)));
    }

    @ParameterizedTest
    @CsvSource({"shout,overlap", "styles,overlap", "shout,restart", "styles,restart"})
    void failsNoCallAndMixesNoRevisions(String swapped, String mode) throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("styles", "1.0.0"));
        graft.write("config/shout.ini", "style = upper\n");
        swapUnderLoad(
                "shout",
                number -> graft.ok(
                        "plugin install",
                        graft.outside(Jar.of(swapped, "2.0." + number).with("Graft-Swap", mode))),
                number -> graft.ok(
                        "apply",
                        graft.outside(
                                "shout.ini",
                                "mark = %d\n[style]\nuse = upper\nupper.mark = %1$d\n".formatted(number))));
    }

    private static Jar port(int port, String version) {
        return Jar.of("port", version).with("Graft-Swap", "restart").with("Port", Integer.toString(port));
    }

    @Test
    void failsNoCallOfAPluginThatHoldsAPortEvenWhenItsSuccessorFails() throws Exception {
        int port = Graft.freePort();
        graft.drop(port(port, "1.0.0"));
        swapUnderLoad(
                "port",
                number -> {
                    if (number % 10 == 0) {
                        graft.fails(
                                "plugin install",
                                graft.outside(port(port, "9.0.0").with("Fault-activate", "throw")));
                    }
                    graft.ok("plugin install", graft.outside(port(port, "2.0." + number)));
                },
                number -> graft.ok("config set", "port", "mark", Integer.toString(number)));
    }

    @Test
    void leavesNoGapInAPlainBundlesService() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        graft.ok("plugin install", graft.outside(Jar.of("tracker", "1.0.0")));
        for (int number = 1; number <= 50; number++) {
            graft.ok("plugin install", graft.outside(Jar.plain("2.0." + number)));
        }
        assertThat(graft.ok("run tracker")).isEqualTo("2.0.50 gaps 0");
        graft.ok("plugin install", graft.outside(Jar.of("plain", "3.0.0")));
        assertThat(graft.ok("run tracker"))
                .as("a restart does leave a gap")
                .startsWith("3.0.0")
                .doesNotEndWith("gaps 0");
    }

    @Test
    void letsARunningCallFinishOnItsOldVersion() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.serve();
        Run old = graft.cli("run", "hold", "go").awaitOutput("holding");
        graft.ok("plugin install", graft.outside(Jar.of("tools", "2.0.0")));
        assertThat(graft.ok("run hold", "/")).contains("released on 2.0.0");
        assertThat(graft.ok("plugin list")).containsPattern("1.0.0 +draining").containsPattern("2.0.0 +active");
        graft.outside("go", "");
        assertThat(old.ok()).endsWith("released on 1.0.0\n");
        Graft.eventually(() -> assertThat(graft.ok("plugin list")).doesNotContain("draining"));
    }

    @Test
    void cancelsCallsThatOutlastTheDrainTimeoutEvenIfTheyDoNotListen() throws Exception {
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.write("config/graft.ini", "drain-timeout = 200ms\n");
        graft.serve();
        List<Run> calls = List.of(
                graft.cli("run", "hold", "never").awaitOutput("holding"),
                graft.cli("run", "hold", "never", "--deaf").awaitOutput("holding"));
        graft.ok("plugin install", graft.outside(Jar.of("tools", "2.0.0")));
        for (Run call : calls) {
            assertThat(call.fails(1)).contains("tools 1.0.0 was taken out", "drain-timeout of 0.2s");
        }
    }

    @Test
    void rejectsARestartThatARunningCallHoldsUp() throws Exception {
        int port = Graft.freePort();
        graft.drop(port(port, "1.0.0"));
        graft.write("config/graft.ini", "restart-timeout = 200ms\n");
        graft.serve();
        Run call = graft.cli("run", "port", "--until", "go").awaitOutput("port");
        assertThat(graft.fails("plugin install", graft.outside(port(port, "2.0.0"))))
                .contains("restart-timeout");
        assertThat(graft.ok("run port")).startsWith("port 1.0.0");
        graft.outside("go", "");
        call.ok();
    }

    @Test
    void movesALongCallOnToTheNewestSettingsAndStrategies() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("styles", "1.0.0"));
        graft.serve();
        Run call = graft.cli("run", "shout", "own", "--follow-until", "go").awaitOutput("mark 0 own");
        graft.ok("config set", "shout", "style", "upper");
        call.awaitOutput("styles 1.0.0 mark 0 OWN");
        graft.ok("plugin install", graft.outside(Jar.of("styles", "2.0.0")));
        call.awaitOutput("styles 2.0.0 mark 0 OWN");
        Graft.eventually(() -> assertThat(graft.ok("plugin list")).doesNotContain("draining"));
        graft.ok("plugin install", graft.outside(Jar.of("shout", "2.0.0")));
        graft.ok("config set", "shout", "mark", "5");
        call.awaitOutput("shout 1.0.0 mark 5 styles 2.0.0 mark 0 OWN");
        graft.outside("go", "");
        assertThat(call.ok()).hasLineCount(4);
    }
}
