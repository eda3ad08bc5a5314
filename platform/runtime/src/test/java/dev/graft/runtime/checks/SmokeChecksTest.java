package dev.graft.runtime.checks;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Command;
import dev.graft.api.Commands;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithCalls;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.concurrent.Callable;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CountDownLatch;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.IntFunction;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.FrameworkUtil;
import org.osgi.service.cm.ManagedService;

public class SmokeChecksTest extends WithCalls {
    private static final String TOTAL = "c.run = price; c.expect = total 12";

    @Override
    protected InProcess open() throws Exception {
        return InProcess.serving(home);
    }

    private Proposal.Edit checks(String lines) throws IOException {
        return file(SmokeCheck.PID, lines.replace("; ", "\n"));
    }

    private Proposal.Edit price(int version, String swap, Body body) throws IOException {
        return plugin("price", version, swap, context -> offer(context, Command.class, "price", new Plain(body)));
    }

    private Proposal.Edit price(int version, Body body) throws IOException {
        return price(version, "overlap", body);
    }

    private Outcome dryRun(Proposal.Edit edit) {
        return propose(Proposal.Mode.DRY_RUN, List.of(edit));
    }

    @ParameterizedTest
    @ValueSource(strings = {"overlap", "restart"})
    void rejectsAFailureAWrongAnswerAndATimeoutBeforeAnyCallSeesThem(String swap) throws Exception {
        propose(price(1, swap, call -> "total 12"), checks(TOTAL + "; c.timeout = 1s"));
        Map<String, Body> faults = Map.of(
                "\"total 0\"", call -> "total 0",
                "a failure: price failed: IllegalStateException: no such table",
                        call -> {
                            throw new IllegalStateException("no such table");
                        },
                "no answer within the timeout of 1s", call -> new CountDownLatch(1).await(1, TimeUnit.MINUTES));
        for (Map.Entry<String, Body> fault : faults.entrySet()) {
            assertThat(during(
                            "price",
                            () -> assertThatThrownBy(() -> propose(price(2, swap, fault.getValue())))
                                    .hasMessage(
                                            "config/graft.checks.cfg, line 1: the check \"c\" fails: expected \"total 12\", but got "
                                                    + fault.getKey())))
                    .containsOnly("total 12");
        }
        assertThatThrownBy(() -> propose(plugin("price", 2, swap, context -> {})))
                .hasMessageContaining("its command is gone");
        assertThat(propose(price(2, swap, call -> "new total 12")).checked()).containsExactly("c");
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            c.run = prise                            | no plugin has the command "prise"; did you mean "price"?
            c.run = price --json                     | not in a check
            c.expect = total                         | "run" is required
            c.run = price; c.expct = total           | did you mean "expect"?
            c.run = price; c.expect = "total": 13    | but got "done", with the result {"total":12}
            """)
    void rejectsABadCheckWithItsPlace(String lines, String message) throws Exception {
        propose(
                price(1, call -> {
                    call.result(Map.of("total", 12));
                    return "done";
                }),
                checks("c.run = price; c.expect = \"total\": 12"));
        assertThatThrownBy(() -> propose(checks(lines))).hasMessageContainingAll("graft.checks.cfg", message);
    }

    @Test
    void runsOnlyTheChecksThatAChangeCanAffect() throws Exception {
        propose(price(1, call -> NOTES.add("checked")), checks("c.run = price"));
        propose(plugin(
                "other", 1, "overlap", context -> offer(context, Command.class, "other", new Plain(call -> ""))));
        propose(set("other", "key", "x"), draft -> draft.remove("other"));
        propose(checks("c.run = price; c.every = 1h"));
        assertThat(NOTES).hasSize(1);
        propose(price(2, call -> NOTES.add("checked")));
        assertThat(NOTES).hasSize(2);

        propose(draft -> draft.stop("price"));
        assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("the check \"c\": no plugin has the command");
    }

    @Test
    void holdsCallsWhileItJudgesSettingsThatAPluginHasTakenItself() throws Exception {
        AtomicReference<Object> total = new AtomicReference<>();
        propose(
                plugin("price", 1, "overlap", context -> {
                    register(
                            context,
                            ManagedService.class,
                            values -> total.set(values == null ? 12 : values.get("total")),
                            "rates");
                    offer(context, Command.class, "price", new Plain(call -> "total " + total.get()));
                }),
                checks(TOTAL));
        assertThat(dryRun(set("rates", "total", "0")).unchecked())
                .containsExactly("c: it needs settings that only a real change delivers");
        assertThat(during(
                        "price",
                        () -> assertThatThrownBy(() -> propose(set("rates", "total", "0")))
                                .hasMessageContaining("but got \"total 0\"")))
                .containsOnly("total 12");
    }

    @ParameterizedTest
    @ValueSource(strings = {"overlap", "restart"})
    void reachesANewVersionThroughTheServicesAndCommandsOfLivePlugins(String swap) throws Exception {
        IntFunction<Scripted.Script> store =
                total -> context -> context.registerService(Callable.class, () -> "total " + total, null);
        propose(
                plugin("store", 1, swap, store.apply(12)),
                plugin(
                        "shop",
                        1,
                        "overlap",
                        context -> offer(
                                context,
                                Command.class,
                                "order",
                                new Plain(
                                        call -> service(context, Callable.class).call()))),
                plugin(
                        "front",
                        1,
                        "overlap",
                        context -> offer(
                                context,
                                Command.class,
                                "price",
                                new Plain(call -> service(context, Commands.class)
                                        .run("order", Map.of())
                                        .output()))),
                checks(TOTAL));
        assertThat(during(
                        "price",
                        () -> assertThatThrownBy(() -> propose(plugin("store", 2, swap, store.apply(0))))
                                .hasMessageContaining("but got \"total 0\"")))
                .containsOnly("total 12");
        assertThatThrownBy(() -> propose(plugin(
                        "shop",
                        2,
                        swap,
                        context -> offer(context, Command.class, "order", new Plain(call -> "total 1")))))
                .hasMessageContaining("but got \"total 1\"");
        assertThat(propose(plugin("store", 3, swap, store.apply(120))).checked())
                .containsExactly("c");
    }

    @Test
    void noLivePluginSeesAVersionThatFailsItsOwnCheck() throws Exception {
        IntFunction<Scripted.Script> price = total -> context -> {
            context.registerService(Runnable.class, () -> {}, FrameworkUtil.asDictionary(Map.of("total", total)));
            offer(context, Command.class, "price", new Plain(call -> "total " + total));
        };
        propose(plugin(
                "board",
                1,
                "overlap",
                context -> context.addServiceListener(
                        event -> NOTES.add(event.getServiceReference().getProperty("total") + ""
                                + context.getService(event.getServiceReference())
                                        .equals(context)),
                        "(total=*)")));
        propose(plugin("price", 1, "overlap", price.apply(12)), checks(TOTAL));
        assertThatThrownBy(() -> propose(plugin("price", 2, "overlap", price.apply(0))))
                .isInstanceOf(Rejection.class);
        assertThat(NOTES).singleElement().asString().startsWith("12");
    }

    @Test
    void aDryRunMakesTheChecksThatItCan() throws Exception {
        propose(price(1, call -> "total 12"), checks(TOTAL));
        assertThatThrownBy(() -> dryRun(price(2, call -> "total 0"))).hasMessageContaining("but got \"total 0\"");
        assertThat(dryRun(price(2, call -> "total 12")).checked()).containsExactly("c");
        assertThat(dryRun(price(2, "restart", call -> "total 0")).unchecked())
                .containsExactly("c: it needs a version that must restart");
        propose(Proposal.Mode.RESOLVE_ONLY, List.of(plugin("price", 2, "overlap", context -> NOTES.add("started"))));
        assertThat(NOTES).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(strings = {"overlap", "restart"})
    void aCheckThatFailsOnTheLiveRevisionBlocksNothing(String swap) throws Exception {
        AtomicInteger total = new AtomicInteger(12);
        propose(price(1, swap, call -> "total " + total), checks(TOTAL));
        total.set(0);
        assertThat(propose(price(2, swap, call -> "total " + total)).warnings())
                .singleElement()
                .asString()
                .contains("fails, as it did before this change");
        total.set(12);
        assertThatThrownBy(() -> propose(price(3, swap, call -> "total 0")))
                .as("it has healed since")
                .isInstanceOf(Rejection.class);
    }

    @Test
    void aCheckWithEveryIsAProblemWhileItFails() throws Exception {
        AtomicInteger total = new AtomicInteger(12);
        propose(price(1, call -> "total " + total), checks(TOTAL + "; c.every = 10ms"));
        for (int round = 0; round < 2; round++) {
            total.set(0);
            eventually(() -> assertThat(server.health().problems())
                    .containsExactly("the check \"c\" fails: expected \"total 12\", but got \"total 0\""));
            if (round == 0) {
                total.set(12);
                eventually(() -> assertThat(server.health().problems()).isEmpty());
            }
        }
        restart();
        eventually(() -> assertThat(server.health().problems()).hasSize(1));
        propose(price(2, call -> "total 12"));
        assertThat(server.health().problems()).isEmpty();
    }

    @Test
    void aCheckThatHasHungRunsAgain() throws Exception {
        AtomicBoolean hang = new AtomicBoolean();
        CompletableFuture<String> never = new CompletableFuture<>();
        propose(
                price(1, call -> hang.getAndSet(false) ? never.join() : NOTES.add("ran")),
                checks("c.run = price; c.every = 10ms; c.timeout = 500ms"));
        hang.set(true);
        eventually(() -> assertThat(hang).isFalse());
        NOTES.clear();
        eventually(() -> assertThat(NOTES).isNotEmpty());
        never.complete("");
    }

    @Test
    void aRollbackIsNotBlockedByAnOutage() throws Exception {
        AtomicBoolean down = new AtomicBoolean();
        long first = propose(price(1, call -> down.get() ? "" : "total 12"), checks(TOTAL))
                .revision();
        propose(price(2, call -> down.get() ? "" : "total 13"), checks("c.run = price; c.expect = total 13"));
        down.set(true);
        rollBackTo(first);
        assertThat(running()).containsExactly("price 1.0.0");
    }

    @Test
    void aVersionAndTheAnswerThatItChangesMayBeSavedInEitherOrder() throws Exception {
        propose(price(1, call -> "total 12"));
        Path checks =
                Files.writeString(home.resolve("config/graft.checks.ini"), "[c]\nrun = price\nexpect = total 12\n");
        server.folders().reload();
        Files.write(
                home.resolve("plugins/price.jar"),
                Scripted.jar(
                        "price", 2, context -> offer(context, Command.class, "price", new Plain(call -> "total 13"))));
        server.folders().reload();
        assertThat(call("price")).isEqualTo("total 12");
        Files.writeString(checks, "[c]\nrun = price\nexpect = total 13\n");
        server.folders().reload();
        assertThat(call("price")).isEqualTo("total 13");
        assertThat(server.health().problems()).isEmpty();

        Files.delete(checks);
        server.folders().reload();
        stop();
        Files.write(
                home.resolve("plugins/price.jar"),
                Scripted.jar(
                        "price", 3, context -> offer(context, Command.class, "price", new Plain(call -> "total 0"))));
        Files.writeString(checks, "[c]\nrun = price\nexpect = total 13\n");
        start();
        assertThat(call("price"))
                .as("a new check judges the jar that is saved with it")
                .isEqualTo("total 13");
        Files.delete(checks);
        eventually(() -> assertThat(call("price")).isEqualTo("total 0"));
    }
}
