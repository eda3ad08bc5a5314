package dev.graft.runtime.plugin;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.Workspace;
import dev.graft.runtime.server.Scripted;
import dev.graft.runtime.server.WithRuntime;
import java.io.IOException;
import java.util.List;
import java.util.Map;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.atomic.AtomicInteger;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Which version's drop closes an object, and when. */
class WorkspaceDropTest extends WithRuntime {
    private final Map<Integer, Workspace> workspaces = new ConcurrentHashMap<>();
    private final List<Pool> made = new CopyOnWriteArrayList<>();

    private static final class Pool implements AutoCloseable {
        final AtomicInteger closed = new AtomicInteger();

        @Override
        public void close() {
            closed.incrementAndGet();
        }
    }

    private void deploy(int version, Runnable start) throws IOException {
        propose(install(Scripted.jar("store", version, context -> {
            workspaces.put(version, context.getService(context.getServiceReference(Workspace.class)));
            start.run();
        })));
    }

    private Pool keep(int version) {
        return workspaces.get(version).keep("pool", Pool.class, () -> {
            made.add(new Pool());
            return made.get(made.size() - 1);
        });
    }

    private void drop(int version) {
        workspaces.get(version).drop("pool");
    }

    private void expectClosed(Integer... times) {
        assertThat(made).map(pool -> pool.closed.get()).containsExactly(times);
    }

    private void awaitOneVersion() {
        eventually(() -> assertThat(runtime.context().getBundles())
                .filteredOn(bundle -> "store".equals(bundle.getSymbolicName()))
                .hasSize(1));
    }

    @Test
    void closesAtOnceAndMakesTheNextAnew() throws IOException {
        deploy(1, () -> {
            drop(1);
            keep(1);
            drop(1);
            expectClosed(1);
            keep(1);
        });
        drop(1);
        drop(1);
        keep(1);
        expectClosed(1, 1, 0);
    }

    @Test
    void closesWhatASuccessorDropsOnceThePredecessorHasStopped() throws IOException {
        deploy(1, () -> keep(1));
        deploy(2, () -> {
            drop(2);
            assertThat(keep(2)).isNotSameAs(keep(1));
            expectClosed(0, 0);
        });
        awaitOneVersion();
        expectClosed(1, 0);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void undoesTheDropOfARejectedVersion(boolean fetched) throws IOException {
        deploy(1, () -> keep(1));
        deploy(2, () -> {
            if (fetched) {
                keep(2);
            }
        });
        awaitOneVersion();

        assertThatThrownBy(() -> deploy(3, () -> {
                    drop(3);
                    keep(3);
                    throw new IllegalStateException("broken");
                }))
                .hasMessageContaining("broken");
        awaitOneVersion();
        expectClosed(0, 1);
        assertThat(keep(2)).isSameAs(made.get(0));
    }

    @Test
    void leavesToASuccessorWhatThePredecessorDropsDuringTheSwap() throws IOException {
        deploy(1, () -> keep(1));
        deploy(2, () -> {
            keep(2);
            drop(1);
        });
        awaitOneVersion();
        deploy(3, () -> keep(3));
        awaitOneVersion();
        expectClosed(0);
    }
}
