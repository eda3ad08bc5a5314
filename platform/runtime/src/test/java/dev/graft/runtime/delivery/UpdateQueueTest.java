package dev.graft.runtime.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.server.BareFelix;
import dev.graft.store.revision.Fault;
import java.nio.file.Path;
import java.time.Duration;
import java.util.List;
import java.util.Set;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.TimeUnit;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class UpdateQueueTest {
    private static final Duration PATIENCE = Duration.ofSeconds(30);
    private static BareFelix felix;

    private final UpdateQueue queue = new UpdateQueue(felix.instance("pool", 1));
    private final List<String> told = new CopyOnWriteArrayList<>();
    private final CompletableFuture<Void> released = new CompletableFuture<>();

    @BeforeAll
    static void startFelix(@TempDir Path storage) throws Exception {
        felix = new BareFelix(storage);
    }

    @AfterAll
    static void stopFelix() throws Exception {
        felix.stop();
    }

    @AfterEach
    void release() {
        released.complete(null);
    }

    private void put(String pid, String value) {
        put(pid, value, () -> {});
    }

    private void put(String pid, String value, Task.Code first) {
        queue.put(new UpdateQueue.Update(pid, value, true, () -> {
            first.run();
            told.add(pid + "=" + value);
        }));
    }

    private List<Fault> deliver() {
        return queue.deliver(pid -> true, PATIENCE);
    }

    /** Sends an update that ignores interrupts until it is released, and returns its thread once it is in there. */
    private Thread block(String pid, String value) throws Exception {
        CompletableFuture<Thread> entered = new CompletableFuture<>();
        put(pid, value, () -> {
            entered.complete(Thread.currentThread());
            released.join();
        });
        queue.send(any -> true);
        return entered.get(PATIENCE.toSeconds(), TimeUnit.SECONDS);
    }

    @Test
    void tellsOnlyTheLatestUpdateOfEachPid() {
        put("b", "1");
        put("a", "1");
        put("b", "2");
        assertThat(deliver()).isEmpty();
        assertThat(told).containsExactly("a=1", "b=2");
    }

    @Test
    void tellsEachOfABundlesWritesThoughItSaysNothingNew() {
        for (String value : List.of("1", "1", "2")) {
            queue.put(new UpdateQueue.Update("a", value, false, () -> told.add(value)));
        }
        queue.send(pid -> true).orElseThrow().join(PATIENCE);
        assertThat(told).containsExactly("1", "1", "2");
    }

    @Test
    void holdsTheRefusalOfABundlesWriteAgainstNoChangeButReportsItUntilTheNextIsTaken() {
        queue.owner().enter(VersionState.Event.SWITCH);
        queue.put(new UpdateQueue.Update("a", "1", false, () -> Integer.parseInt("many")));
        queue.send(pid -> true).orElseThrow().join(PATIENCE);
        assertThat(deliver()).isEmpty();
        assertThat(queue.problems(PATIENCE)).singleElement().asString().contains("refuses the settings of a", "many");
        put("a", "2");
        deliver();
        assertThat(queue.problems(PATIENCE)).isEmpty();
    }

    @Test
    void dropsAChangeThatIsTakenBackBeforeItIsTold() {
        put("a", "1");
        deliver();
        put("a", "2");
        assertThat(queue.hasUpdates()).isTrue();
        put("a", "1");
        assertThat(queue.hasUpdates()).isFalse();
    }

    @Test
    void keepsBackThePidsThatAreNotDue() {
        put("a", "1");
        put("b", "1");
        queue.deliver("b"::equals, PATIENCE);
        assertThat(told).containsExactly("b=1");
        assertThat(queue.wasDelivered("a")).isFalse();
        deliver();
        assertThat(told).containsExactly("b=1", "a=1");
    }

    @Test
    void reportsARefusalOnceAndGoesOnToTheNextPid() {
        put("a", "1", () -> {
            throw new LinkageError("no such class");
        });
        put("b", "1");
        assertThat(deliver()).singleElement().satisfies(fault -> {
            assertThat(fault.text())
                    .startsWith("pool 1.0.0 refuses the settings of a: ")
                    .contains("no such class");
            assertThat(fault.plugin()).isEqualTo("pool");
            assertThat(fault.pids()).containsExactly("a");
        });
        assertThat(told).containsExactly("b=1");
        assertThat(deliver()).isEmpty();
    }

    @Test
    void tellsOneUpdateAtATime() throws Exception {
        Thread first = block("a", "1");
        put("a", "2", () -> told.add("same thread: " + Thread.currentThread().equals(first)));
        queue.send(pid -> true);
        release();
        assertThat(deliver()).isEmpty();
        assertThat(told).containsExactly("a=1", "same thread: true", "a=2");
    }

    @Test
    void runsTheReceiverWithItsOwnClassLoader() throws Exception {
        assertThat(block("a", "1").getContextClassLoader())
                .isNotNull()
                .isSameAs(queue.owner().loader());
    }

    @Test
    void givesUpOnAReceiverThatHangsAndTellsTheNextUpdateOnANewThread() throws Exception {
        block("a", "1");
        assertThat(queue.deliver(pid -> true, Duration.ZERO)).singleElement().satisfies(fault -> {
            assertThat(fault.text()).contains("did not return", "UpdateQueueTest");
            assertThat(fault.pids()).isEqualTo(Set.of("a"));
        });
        assertThat(queue.wasStuck()).isTrue();
        put("a", "2");
        assertThat(deliver()).isEmpty();
        assertThat(told).containsExactly("a=2");
        assertThat(queue.wasStuck()).isFalse();
    }

    private void returnAfterBeingOvertaken(Runnable meanwhile) throws Exception {
        Thread late = block("a", "1");
        queue.deliver(pid -> true, Duration.ZERO);
        put("a", "2");
        deliver();
        meanwhile.run();
        release();
        late.join(PATIENCE.toMillis());
        deliver();
    }

    @Test
    void tellsTheLatestAgainWhenAnAbandonedCallReturnsAfterIt() throws Exception {
        returnAfterBeingOvertaken(() -> {});
        assertThat(told).containsExactly("a=2", "a=1", "a=2");
    }

    @Test
    void tellsNothingAgainToAPluginThatHasBeenHalted() throws Exception {
        returnAfterBeingOvertaken(() -> queue.owner().enter(VersionState.Event.HALT));
        assertThat(told).containsExactly("a=2", "a=1");
    }
}
