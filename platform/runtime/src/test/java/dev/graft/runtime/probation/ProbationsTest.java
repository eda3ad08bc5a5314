package dev.graft.runtime.probation;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.access.Rights;
import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.CommandException;
import dev.graft.api.Default;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Changes.Probation;
import dev.graft.runtime.Job;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.Request;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.dispatch.KeptOutput;
import dev.graft.runtime.server.InProcess;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithCalls;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.StandardCopyOption;
import java.time.Duration;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Callable;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicInteger;
import java.util.function.IntFunction;
import java.util.stream.IntStream;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

public class ProbationsTest extends WithCalls {
    private static final Body BROKEN = call -> {
        throw new IllegalStateException("no such table");
    };

    /** Throws for the word "bad". */
    public static final class Say implements Command<Say.Options> {
        public record Options(@Default("hi") String word) {}

        @Override
        public void run(Options options, Call call) {
            if (options.word().equals("bad")) {
                throw new IllegalStateException("a bad word");
            }
            call.out().print(options.word());
        }
    }

    @Override
    protected InProcess open() throws Exception {
        if (Files.notExists(home.resolve("config"))) {
            Files.writeString(Files.createDirectories(home.resolve("config")).resolve("graft.ini"), "probation = 1h");
        }
        return InProcess.serving(home);
    }

    private static byte[] jar(int version, Body body) throws IOException {
        return Scripted.jar("price", version, context -> {
            offer(context, Command.class, "price", new Plain(body));
            offer(context, Command.class, "say", new Say());
        });
    }

    private Proposal.Edit price(int version, Body body) throws IOException {
        return install(jar(version, body));
    }

    /** Returns how many calls fail before one gives an answer; at most 50. */
    private int failuresBefore(String command, String answer) {
        return (int) Stream.generate(() -> call(command))
                .limit(50)
                .takeWhile(given -> !given.equals(answer))
                .count();
    }

    private void callOften(int times, String command, String... arguments) {
        IntStream.range(0, times).forEach(i -> call(command, arguments));
    }

    private static Probation.Ending ending(Outcome outcome) {
        return outcome.probation()
                .orElseThrow()
                .ending()
                .orTimeout(30, TimeUnit.SECONDS)
                .join();
    }

    @Test
    void undoesAVersionThatFailsWithItsEvidenceAndNeverARollback() throws Exception {
        propose(price(1, call -> "v1"));
        callOften(1840, "price");
        Outcome broken = propose(price(2, BROKEN));
        assertThat(failuresBefore("price", "v1")).isEqualTo(5);
        assertThat(ending(broken).verdict()).isEqualTo(Probation.Verdict.UNDONE);
        assertThat(server.live().revision().summary())
                .isEqualTo(
                        "undone: price failed 5 of 5 calls, against 0 of 1,840 before (first: IllegalStateException: no such table); price 2.0.0 -> 1.0.0");
        assertThat(server.health().problems()).isEmpty();

        propose(price(3, BROKEN));
        assertThat(failuresBefore("price", "v1"))
                .as("its history has come back too")
                .isEqualTo(5);

        rollBackTo(broken.revision());
        assertThat(failuresBefore("price", "v1")).isEqualTo(50);
    }

    @Test
    void countsNeitherRefusalsNorBadOptionsButTimeouts() throws Exception {
        propose(price(1, call -> "v1"), set("graft", "call-timeout", "100ms"));
        long refusing = propose(price(2, call -> {
                    throw new CommandException("no such article");
                }))
                .revision();
        callOften(50, "price");
        callOften(50, "price", "--wrong");
        for (CallFailure.Kind kind : List.of(CallFailure.Kind.UNAVAILABLE, CallFailure.Kind.TIMED_OUT)) {
            assertThat(revision()).isEqualTo(refusing);
            for (int i = 0; i < 20; i++) {
                Job job = server.calls()
                        .prepare(
                                new Request(
                                        false,
                                        "say",
                                        List.of(),
                                        List.of(),
                                        List.of(),
                                        home,
                                        Optional.empty(),
                                        Rights.OWNER),
                                new KeptOutput(0, message -> {}));
                job.cancel(kind, "it is told to end");
                job.run();
            }
        }
        assertThat(server.live().revision().summary()).startsWith("undone: say failed");
    }

    @Test
    void reportsANewCommandAndLeavesIt() throws Exception {
        long first = propose(price(1, BROKEN)).revision();
        callOften(30, "price");
        assertThat(server.health().warnings())
                .singleElement()
                .asString()
                .contains("price failed 30 of 30 calls, and is new", "no such table");
        propose(price(2, BROKEN));
        callOften(50, "price");
        assertThat(revision()).as("the next is no worse").isEqualTo(first + 1);
    }

    @Test
    void keepsALaterChangeThatTouchesOtherCalls() throws Exception {
        propose(price(1, call -> "v1"));
        propose(price(2, BROKEN));
        propose(set("other", "key", "kept"), plugin("other", 1, "overlap", context -> {}));
        assertThat(failuresBefore("price", "v1")).isLessThan(20);
        assertThat(running()).containsExactly("other 1.0.0", "price 1.0.0");
        assertThat(server.live().routes().settings().of("other").flat()).containsKey("key");
    }

    @Test
    void undoesTheLaterOfTwoChangesToOneCommandFirst() throws Exception {
        propose(price(1, call -> "v1"));
        propose(price(2, call -> "v2"));
        propose(set("say", "word", "bad"));
        assertThat(failuresBefore("say", "hi")).isLessThan(20);
        assertThat(call("price")).isEqualTo("v2");

        propose(price(3, BROKEN));
        Outcome later = propose(set("say", "word", "ho"));
        assertThat(failuresBefore("price", "v2")).isLessThan(20);
        assertThat(ending(later).verdict()).as("it may build on the earlier").isEqualTo(Probation.Verdict.UNDONE);

        propose(price(4, BROKEN));
        callOften(3, "price");
        propose(price(5, BROKEN));
        assertThat(failuresBefore("price", "v2"))
                .as("a mend that is none does not hide the first")
                .isLessThan(30);
    }

    @Test
    void aSecondChangeLetsNoBrokenOneOff() throws Exception {
        propose(price(1, call -> "v1"), set("graft", "probation", "0"), set("graft", "keep-revisions", "2"));
        proposeFor(Duration.ofHours(1), false, price(2, BROKEN));
        IntStream.range(0, 3).forEach(i -> propose(set("other", "key", "" + i)));
        propose(price(3, BROKEN));
        assertThat(failuresBefore("price", "v1")).isLessThan(30);
    }

    @Test
    void takesAReleaseLinkBackWithTheFilesThatItLeadsTo() throws Exception {
        stop();
        for (int number : List.of(1, 2)) {
            Path release = Files.createDirectories(home.resolve("releases/" + number));
            Files.writeString(release.resolve("graft.ini"), "probation = 1h");
            Files.writeString(release.resolve("say.ini"), "word = ${file:.word}\n# " + number);
            Files.writeString(release.resolve(".word"), number == 1 ? "good" : "bad");
        }
        Files.move(home.resolve("config"), home.resolve("unused"));
        Files.createSymbolicLink(home.resolve("config"), home.resolve("releases/1"));
        start();
        propose(price(1, call -> "v1"));
        Files.move(
                Files.createSymbolicLink(home.resolve("next"), home.resolve("releases/2")),
                home.resolve("config"),
                StandardCopyOption.ATOMIC_MOVE);
        server.folders().reload();
        restart();
        assertThat(failuresBefore("say", "good")).isBetween(5, 20);
        server.folders().reload();
        restart();
        assertThat(call("say")).isEqualTo("good");
        assertThat(server.folders().rejected()).hasSize(1);
    }

    @Test
    void beginsAnewAfterARestart() throws Exception {
        propose(price(1, call -> "v1"));
        callOften(500, "price");
        propose(price(2, BROKEN));
        restart();
        assertThat(failuresBefore("price", "v1")).isLessThan(10);
        assertThat(server.live().revision().summary()).contains("against 0 of 500 before");
    }

    @Test
    void anUndoneFileStandsRejectedUntilItChangesEvenOverARestart() throws Exception {
        Path file = home.resolve("plugins/price.jar");
        byte[] good = jar(1, call -> "v1");
        byte[] broken = jar(2, BROKEN);
        for (int round = 0; round < 2; round++) {
            Files.write(file, good);
            server.folders().reload();
            assertThat(server.health().problems()).isEmpty();
            Files.write(file, broken);
            server.folders().reload();
            assertThat(failuresBefore("price", "v1")).isBetween(5, 20);
            long undone = revision();
            restart();
            server.folders().reload();
            assertThat(server.health().problems())
                    .singleElement()
                    .asString()
                    .contains("plugins/price.jar was rejected", "was undone: price failed");
            assertThat(revision()).isEqualTo(undone);
        }
    }

    @Test
    void judgesAnEditThatWasMadeWhileTheServerWasDown() throws Exception {
        propose(price(1, call -> "v1"));
        stop();
        Files.writeString(home.resolve("config/say.ini"), "word = bad");
        start();
        assertThat(failuresBefore("say", "hi")).isBetween(5, 20);
    }

    @Test
    void undoesAProviderWhoseUsersFailAndAScheduleThatDoes() throws Exception {
        IntFunction<Scripted.Script> store = version -> context ->
                context.registerService(Callable.class, () -> version == 1 ? "stored" : BROKEN.run(null), null);
        propose(
                plugin("store", 1, "overlap", store.apply(1)),
                plugin(
                        "shop",
                        1,
                        "overlap",
                        context -> offer(
                                context,
                                Command.class,
                                "order",
                                new Plain(
                                        call -> service(context, Callable.class).call()))));
        assertThat(call("order")).isEqualTo("stored");
        restart();
        propose(plugin("store", 2, "overlap", store.apply(2)));
        assertThat(failuresBefore("order", "stored")).isBetween(5, 20);

        propose(price(1, call -> ""), file(Schedules.PID, "s.run = say\ns.every = 10ms"));
        assertThat(ending(propose(file(Schedules.PID, "s.run = say --word bad\ns.every = 10ms")))
                        .text())
                .contains("was undone", "schedule s failed");
    }

    @Test
    void isAProblemWhileWhatCannotBeUndoneFails() throws Exception {
        AtomicBoolean once = new AtomicBoolean();
        propose(plugin("price", 1, "overlap", context -> {
            assertThat(once.getAndSet(true)).as("it starts only once").isFalse();
            offer(context, Command.class, "price", new Plain(call -> "v1"));
        }));
        Outcome broken = propose(price(2, BROKEN));
        callOften(20, "price");
        assertThat(ending(broken).verdict()).isEqualTo(Probation.Verdict.FAILED);
        assertThat(server.health().problems())
                .singleElement()
                .asString()
                .contains("cannot be undone", "price failed", "it starts only once");
        propose(price(3, call -> "v3"));
        assertThat(server.health().problems()).isEmpty();
    }

    private Outcome proposeFor(Duration time, boolean soak, Proposal.Edit edit) {
        return server.changes()
                .propose(new Proposal(
                        "test", Proposal.Mode.STRICT, edit, new Proposal.Scrutiny(true, Optional.of(time), soak)));
    }

    @Test
    void leavesAChangeOnceItsTimeIsOverOrIfThereIsNone() throws Exception {
        propose(price(1, call -> "v1"), set("graft", "probation", "0"));
        assertThat(ending(proposeFor(Duration.ofMillis(20), false, price(2, BROKEN)))
                        .verdict())
                .isEqualTo(Probation.Verdict.PASSED);
        assertThat(propose(set("say", "word", "bad")).probation()).isEmpty();
        assertThat(List.of(failuresBefore("price", "v1"), failuresBefore("say", "hi")))
                .containsOnly(50);
    }

    @Test
    void aSoakFailsWithItsChecksAndWithARestart() throws Exception {
        propose(price(1, call -> "right"), file("graft.checks", "c.run = price\nc.expect = right"));
        AtomicInteger calls = new AtomicInteger();
        assertThat(ending(proposeFor(
                                Duration.ofMillis(20),
                                true,
                                price(2, call -> calls.incrementAndGet() == 1 ? "right" : "wrong")))
                        .text())
                .contains("was undone", "the check \"c\" fails: expected \"right\", but got \"wrong\"");

        proposeFor(Duration.ofHours(1), true, plugin("price", 3, "overlap", context -> {
            NOTES.add("started");
            offer(context, Command.class, "price", new Plain(call -> "right"));
        }));
        restart();
        assertThat(running()).containsExactly("price 1.0.0");
        assertThat(NOTES).containsExactly("started");
    }
}
