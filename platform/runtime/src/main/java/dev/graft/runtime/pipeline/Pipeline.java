package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.revision.Fault;
import dev.graft.runtime.revision.Rejection;
import dev.graft.runtime.staging.Instance;
import dev.graft.runtime.staging.Plan;
import java.io.IOException;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CompletionException;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.LinkedBlockingQueue;
import java.util.concurrent.RejectedExecutionException;
import java.util.concurrent.ThreadPoolExecutor;
import java.util.concurrent.TimeUnit;
import java.util.concurrent.atomic.AtomicBoolean;
import java.util.concurrent.atomic.AtomicReference;
import java.util.function.Consumer;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Takes proposals one at a time, on one thread, and holds what is live. */
public final class Pipeline {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final Parts parts;
    private final Gates gates;
    private final AtomicReference<Live> live;
    private final ThreadPoolExecutor thread;
    private final AtomicBoolean repairAsked = new AtomicBoolean();
    private final List<Consumer<Outcome>> listeners = new CopyOnWriteArrayList<>();
    private volatile List<Instance> platform = List.of();
    private volatile boolean pruning;

    public Pipeline(Parts parts, AtomicReference<Live> live) {
        this.parts = parts;
        this.gates = new Gates(parts);
        this.live = live;
        this.thread = new ThreadPoolExecutor(
                1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), work -> new Thread(work, "graft pipeline"));
        // A thread inherits from the one that makes it, so no plugin's thread may be the first to need this one.
        thread.prestartCoreThread();
    }

    /** Reads the platform's own services. It comes before the first proposal. */
    public void open() {
        List<Instance> own = parts.container().platform();
        for (Instance instance : own) {
            List<Fault> faults = parts.reader().refresh(instance, Duration.ofMinutes(1));
            if (!faults.isEmpty()) {
                throw new Rejection(faults);
            }
        }
        platform = own;
    }

    /** Begins to prune old revisions. The first time reads them all, which a start does not wait for. */
    public void startPruning() {
        pruning = true;
        thread.execute(this::tidy);
    }

    public Live live() {
        return requireNonNull(live.get());
    }

    /** Tells of each change that has gone live, on the pipeline's thread. */
    public void listen(Consumer<Outcome> listener) {
        listeners.add(listener);
    }

    /**
     * Returns once the proposal is live.
     *
     * @throws Rejection if it is not, and the revision before it serves on
     */
    public Outcome propose(Proposal proposal) {
        try {
            return submit(proposal).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Queues a proposal without waiting for it. */
    public CompletableFuture<Outcome> submit(Proposal proposal) {
        try {
            return CompletableFuture.supplyAsync(() -> carry(proposal), thread);
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(new Rejection(Fault.of("the server is stopping")));
        }
    }

    /** Asks for a look at plugins whose services or mail have changed outside any proposal. */
    public void notice() {
        if (repairAsked.compareAndSet(false, true)) {
            try {
                thread.execute(() -> {
                    repairAsked.set(false);
                    if (!thread.isShutdown()
                            && (live().routes().isStale() || parts.delivery().hasMail())) {
                        quietly(Proposal.repair());
                    }
                });
            } catch (RejectedExecutionException stopping) {
                LOG.debug("plugins' services are not followed while the server stops");
            }
        }
    }

    private Outcome carry(Proposal proposal) {
        try {
            return attempt(proposal);
        } catch (Rejection e) {
            // Calls are still held, so what was stopped for the change runs again before any of them goes on.
            if (gates.areClosed()) {
                quietly(Proposal.repair());
            }
            throw e;
        } finally {
            gates.open();
            tidy();
        }
    }

    private Outcome attempt(Proposal proposal) {
        Live before = live();
        Outcome outcome = new Change(parts, before, platform, proposal, gates).run(live::set);
        if (proposal.mode() != Proposal.Mode.DRY_RUN) {
            if (outcome.recorded()) {
                LOG.info(
                        "revision {} is live: {}",
                        outcome.revision(),
                        outcome.difference().summary());
            }
            outcome.warnings().forEach(LOG::warn);
            live().failed().forEach((id, fault) -> {
                if (!fault.equals(before.failed().get(id))) {
                    LOG.warn(fault.text());
                }
            });
            listeners.forEach(listener -> listener.accept(outcome));
        }
        return outcome;
    }

    private void quietly(Proposal proposal) {
        try {
            attempt(proposal);
        } catch (Rejection e) {
            LOG.error("the live revision cannot be restored: {}", e.reason());
        } finally {
            gates.open();
            parts.delivery().retain(live().routes());
        }
    }

    private void tidy() {
        parts.delivery().retain(live().routes());
        try {
            if (pruning) {
                parts.journal().prune(parts.limits().get().keepRevisions());
            }
        } catch (IOException e) {
            LOG.warn("old revisions cannot be pruned: {}", e.getMessage());
        }
        if (live().routes().isStale()) {
            notice();
        }
    }

    /** Takes no more proposals, and stops the plugins. */
    public void close() {
        thread.shutdown();
        Dispatcher.await(thread::isTerminated, Duration.ofSeconds(5));
        for (Instance instance : Plan.dependentsFirst(parts.container().all())) {
            parts.container().stop(instance, Duration.ofSeconds(5));
        }
    }
}
