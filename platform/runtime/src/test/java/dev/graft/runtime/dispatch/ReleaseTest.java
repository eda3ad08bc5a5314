package dev.graft.runtime.dispatch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Call;
import dev.graft.api.Command;
import dev.graft.api.ConfigConsumer;
import dev.graft.api.Default;
import dev.graft.api.None;
import dev.graft.api.Range;
import dev.graft.api.Strategy;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.server.WithCalls;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.atomic.AtomicReference;
import org.junit.jupiter.api.Test;

/** When the objects of a strategy that is a pool are made, shared and released. */
public class ReleaseTest extends WithCalls {
    private static volatile Pause pause;

    public interface Db {
        String query() throws InterruptedException;
    }

    public record Size(@Default("1") int size, @Default("0") long hang) {}

    public record Uses(
            @Default("pool") Db db,
            @Default("0") @Range(max = 1) int mark) {}

    private static final class Open implements Db {
        private final String name;
        private volatile boolean closed;

        Open(String name) {
            this.name = name;
        }

        @Override
        public String query() throws InterruptedException {
            Pause once = pause;
            pause = null;
            if (once != null) {
                once.pass();
            }
            return closed ? "closed" : name;
        }
    }

    public record Pools(int version) implements Strategy<Db, Size> {
        @Override
        public Db create(Size size) throws InterruptedException {
            Thread.sleep(size.hang());
            NOTES.add("open " + version + "/" + size.size());
            return new Open(version + "/" + size.size());
        }

        @Override
        public void release(Db made) {
            ((Open) made).closed = true;
            NOTES.add("close " + ((Open) made).name);
        }
    }

    public record Query() implements Command<Uses> {
        @Override
        public void run(Uses uses, Call call) throws InterruptedException {
            call.out().print(uses.db().query());
        }
    }

    public record Keeper(AtomicReference<Db> db) implements ConfigConsumer<Uses> {
        @Override
        public void apply(Uses uses) {
            db.set(uses.db());
        }
    }

    private Proposal.Edit pools(int version) throws IOException {
        return plugin(
                "pools", version, "overlap", context -> offer(context, Strategy.class, "pool", new Pools(version)));
    }

    private Proposal.Edit user(String name, int version) throws IOException {
        return plugin(name, version, "overlap", context -> offer(context, Command.class, name, new Query()));
    }

    private CompletableFuture<String> held(Pause slow, String command) throws InterruptedException {
        pause = slow;
        CompletableFuture<String> answer = inBackground(() -> call(command));
        slow.awaitCall();
        return answer;
    }

    private static void assertNotes(String... notes) {
        eventually(() -> assertThat(NOTES).containsExactly(notes));
        NOTES.clear();
    }

    @Test
    void sharesAPoolWhileItsSettingsStayAndClosesItAfterItsLastCall() throws Exception {
        propose(pools(1), user("a", 1), user("b", 1));
        propose(user("a", 2), set("b", "mark", "1"));
        assertThat(call("a", "--db.pool.size", "1")).isEqualTo("1/1");
        assertNotes("open 1/1");
        Pause slow = new Pause();
        CompletableFuture<String> answer = held(slow, "a");
        propose(set("a", "db.pool.size", "2"), set("b", "db.pool.size", "2"));
        assertThat(call("a")).isEqualTo("1/2");
        assertNotes("open 1/2");
        slow.open();
        assertThat(answer.join()).isEqualTo("1/1");
        assertNotes("close 1/1");
        restart();
        assertNotes("close 1/2", "open 1/2");
    }

    @Test
    void releasesWhatARejectionADryRunOrACallHasMade() throws Exception {
        propose(pools(1), user("a", 1));
        NOTES.clear();
        assertThatThrownBy(() -> propose(set("a", "db.pool.size", "2"), set("a", "mark", "7")))
                .isInstanceOf(Rejection.class);
        assertNotes("open 1/2", "close 1/2");
        propose(Proposal.Mode.DRY_RUN, List.of(pools(2)));
        assertNotes("open 2/1", "close 2/1");
        assertThat(call("a", "--db.pool.size", "3")).isEqualTo("1/3");
        assertNotes("open 1/3", "close 1/3");
        assertThat(call("a", "--db.pool.size", "4", "--mark", "7")).contains("at most 1");
        assertNotes("open 1/4", "close 1/4");
        propose(draft -> draft.remove("a"));
        assertNotes("close 1/1");
    }

    @Test
    void aCallKeepsWhatItsConsumerWasGivenEvenByARejectedChange() throws Exception {
        AtomicReference<Db> db = new AtomicReference<>();
        propose(pools(1), plugin("job", 1, "overlap", context -> {
            offer(context, ConfigConsumer.class, "dbs", new Keeper(db));
            offer(context, Command.class, "job", new Plain(call -> db.get().query()));
        }));
        Pause slow = new Pause();
        AtomicReference<CompletableFuture<String>> answer = new AtomicReference<>();
        record Refuser(Task.Code first) implements ConfigConsumer<None> {
            @Override
            public void apply(None none) throws Exception {
                first.run();
                throw new IllegalStateException("refused");
            }
        }
        Proposal.Edit refuser = plugin(
                "zed",
                1,
                "overlap",
                context ->
                        offer(context, ConfigConsumer.class, "zed", new Refuser(() -> answer.set(held(slow, "job")))));
        assertThatThrownBy(() -> propose(pools(2), refuser)).hasMessageContaining("refused");
        assertThat(call("job")).isEqualTo("1/1");
        assertNotes("open 1/1", "open 2/1");
        slow.open();
        assertThat(answer.get().join()).isEqualTo("2/1");
        assertNotes("close 2/1");
    }

    @Test
    void aCreateThatHangsInACallEndsAtTheStartTimeout() throws Exception {
        propose(pools(1), user("a", 1));
        propose(set("graft", "start-timeout", "1s"));
        assertThat(call("a", "--db.pool.hang", "999999")).contains("did not return within 1s (start-timeout)");
        assertThat(server.calls().runningCommands()).isZero();
    }
}
