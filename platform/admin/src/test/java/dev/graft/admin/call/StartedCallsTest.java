package dev.graft.admin.call;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.access.Rights;
import dev.graft.access.Tokens;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Job;
import dev.graft.settings.json.Json;
import java.time.Instant;
import java.util.ArrayDeque;
import java.util.List;
import java.util.Map;
import java.util.Queue;
import java.util.concurrent.CompletableFuture;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;

class StartedCallsTest {
    private static final Tokens.Token CI = token("ci", Rights.Role.CALLER, 1);

    private Instant now = Instant.EPOCH;
    private final Queue<Runnable> threads = new ArrayDeque<>();
    private final StartedCalls calls = new StartedCalls(threads::add, () -> 2, () -> now);

    private static Tokens.Token token(String name, Rights.Role role, long created) {
        return new Tokens.Token(new Rights(name, role, List.of()), Instant.ofEpochSecond(created));
    }

    /** A job that gives its result when it is run, and is given up at once when it is cancelled. */
    private record Giving(String result, CompletableFuture<Answer> answer) implements Job {
        @Override
        public void run() {
            answer.complete(new Answer(new Json.Verbatim(result), 1, null));
        }

        @Override
        public void cancel(CallFailure.Kind kind, String reason) {
            answer.complete(new Answer(new Json.Verbatim("null"), 1, new CallFailure(kind, reason)));
        }
    }

    private StartedCall start(String result) {
        return calls.start("import", CI, caller -> new Giving(result, new CompletableFuture<>()));
    }

    private StartedCall ended(String result) {
        StartedCall call = start(result);
        threads.remove().run();
        return call;
    }

    @Test
    void holdsAPlaceUntilTheCommandHasReturnedThoughItIsCancelled() {
        assertThatThrownBy(() -> calls.start("import", CI, caller -> {
                    throw CallFailure.misuse("bad options");
                }))
                .hasMessage("bad options");
        StartedCall first = start("1");
        start("2");
        first.cancel("enough");
        assertThatThrownBy(() -> start("3")).hasMessage("the server is full: 2 started calls are running (max-calls)");

        threads.remove().run();
        assertThat(first.summary().state()).isEqualTo(StartedCall.State.CANCELLED);
        start("3");
        assertThat(calls.seenBy(CI)).hasSize(3);
    }

    @Test
    void showsACallerOnlyWhatThatVeryTokenStarted() {
        StartedCall call = start("1");

        assertThat(calls.seenBy(token("eye", Rights.Role.VIEWER, 1))).containsExactly(call);
        assertThat(calls.seenBy(token("other", Rights.Role.CALLER, 1))).isEmpty();
        assertThatThrownBy(() -> calls.find(call.id, token("ci", Rights.Role.CALLER, 2)))
                .hasMessageStartingWith("unknown call");
    }

    @Test
    void forgetsACallADayAfterItsEndButNeverOneThatRuns() {
        StartedCall ended = ended("1");
        StartedCall running = start("2");

        now = now.plus(StartedCalls.KEPT_FOR);
        assertThat(calls.seenBy(CI)).containsExactly(ended, running);
        now = now.plusSeconds(1);
        assertThat(calls.seenBy(CI)).containsExactly(running);
    }

    @Test
    void forgetsTheOldestWhenThereAreTooManyOrTheyHoldTooMuch() {
        StartedCall first = ended("1");
        IntStream.range(0, StartedCalls.MOST_ENDED).forEach(i -> ended("1"));
        assertThat(calls.seenBy(CI)).hasSize(StartedCalls.MOST_ENDED).doesNotContain(first);

        String large = "1".repeat(StartedCall.MOST_RESULT);
        IntStream.range(0, 40).forEach(i -> ended(large));
        assertThat(calls.seenBy(CI)).hasSize(32);
    }

    @Test
    void saysThatWarningsAndAResultAreCut() {
        StartedCall call = start("1".repeat(StartedCall.MOST_RESULT + 1));
        IntStream.range(0, 500).forEach(i -> call.event(Map.of("type", "message", "text", "warning " + i)));
        threads.remove().run();

        assertThat(call.ending().orElseThrow().result()).isNull();
        assertThat(call.warnings())
                .hasSize(102)
                .endsWith(
                        "warning 99",
                        "warning: only the first 100 warnings are kept",
                        "warning: the result is not kept, since it is longer than 1048576 characters");
    }

    @Test
    void keepsTheEndOfTheOutputAndCountsWhatIsCut() {
        OutputTail tail = new OutputTail(4);
        List.of("abc", "defghi", "jk").forEach(tail::add);
        assertThat(tail.from(0)).isEqualTo(new OutputTail.Part(7, "hijk", 11));
        assertThat(tail.from(9)).isEqualTo(new OutputTail.Part(0, "jk", 11));

        tail.add("\uD83C\uDF31xyz");
        assertThat(tail.from(11)).isEqualTo(new OutputTail.Part(2, "xyz", 16));
    }

    @Test
    void takesTheProfilesOutOfTheFlagsAndLeavesTheRest() {
        assertThat(CommandLine.of(List.of("--profile=a,b", "import", "-n", "", "--profile", "c", "--", "--profile")))
                .isEqualTo(new CommandLine("import", List.of("a", "b", "c"), List.of("-n", "", "--", "--profile")));
        assertThatThrownBy(() -> CommandLine.of(List.of("import", "--profile"))).hasMessage("--profile needs a value");
        assertThatThrownBy(() -> CommandLine.of(List.of("--pin=1234", "import")))
                .hasMessageContaining("the name of a command first")
                .hasMessageNotContaining("1234");
    }
}
