package dev.graft.runtime.pipeline;

import static java.util.Objects.requireNonNull;
import static java.util.stream.Collectors.toSet;

import dev.graft.runtime.Changes;
import dev.graft.runtime.Changes.Probation;
import dev.graft.runtime.Outcome;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.plan.VersionState;
import dev.graft.runtime.plugin.PluginInstance;
import dev.graft.runtime.plugin.StartOrder;
import dev.graft.runtime.plugin.StartThread;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.staging.PluginRunner;
import dev.graft.runtime.staging.Watchdog;
import dev.graft.settings.bind.PluginCode;
import dev.graft.settings.layers.Source;
import dev.graft.store.disk.DamagedFileException;
import dev.graft.store.revision.Fault;
import dev.graft.store.revision.Placement;
import dev.graft.store.revision.Plugin;
import dev.graft.store.revision.Rejection;
import java.io.IOException;
import java.time.Duration;
import java.util.HashSet;
import java.util.List;
import java.util.Map;
import java.util.Set;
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
import java.util.stream.Stream;
import org.osgi.framework.BundleContext;
import org.osgi.framework.hooks.service.EventListenerHook;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;
import org.slf4j.event.Level;

/** Takes proposals one at a time, on one thread, and holds what is live. */
public final class Pipeline implements Changes {
    private static final Logger LOG = LoggerFactory.getLogger("graft");

    private final PipelineContext context;
    private final CallGates gates;
    private final CatchUp catchUp;
    private final AtomicReference<LiveState> live;
    private final ThreadPoolExecutor thread;

    private final List<Consumer<Outcome>> listeners = new CopyOnWriteArrayList<>();

    private volatile boolean pruning;
    private volatile String pruneFailure = "";
    private volatile Map<Source, String> withheldFiles = Map.of();

    public Pipeline(BundleContext framework, PipelineContext context, AtomicReference<LiveState> live) {
        this.context = context;
        this.gates = new CallGates(context);
        this.live = live;
        framework.registerService(EventListenerHook.class, gates.withdrawals(), null);
        context.pluginBundles().control().beforeLookup(gates::awaitProvider);
        this.catchUp = new CatchUp(framework, context, this);
        this.thread = new ThreadPoolExecutor(
                1, 1, 0, TimeUnit.SECONDS, new LinkedBlockingQueue<>(), work -> new Thread(work, "graft pipeline"));
        // A thread inherits from the one that makes it, so no plugin's thread may be the first to need this one.
        thread.prestartCoreThread();
    }

    /** Reads the platform's own services. It comes before the first proposal. */
    public void open() {

        context.pluginBundles()
                .raiseStartLevel(Placement.level(live().revision().placements(), Placement.FRAMEWORK));
        catchUp.open();
        for (PluginInstance instance : context.pluginBundles().findPlatform()) {
            List<Fault> faults = context.runner().refresh(instance, PluginRunner.Excuses.NONE, Duration.ofMinutes(1));
            if (!faults.isEmpty()) {
                throw new Rejection(faults);
            }
        }
    }

    /** Begins to prune old revisions. The first time reads them all, which a start does not wait for. */
    public void startPruning() {
        pruning = true;
        thread.execute(this::cleanUp);
    }

    public LiveState live() {
        return requireNonNull(live.get());
    }

    /** Names the watched files that are not live, each with the reason. No new plugin runs without its own. */
    public void withhold(Map<Source, String> files) {
        boolean freed = !files.keySet().containsAll(withheldFiles.keySet());
        withheldFiles = files;
        if (freed) {
            execute(() -> {
                if (context.delivery().hasUpdates()) {
                    repair(Observed.NOTHING);
                }
            });
        }
    }

    /** Returns why old revisions and their content cannot be deleted, if they cannot. */
    public List<String> problems() {
        return pruneFailure.isEmpty() ? List.of() : List.of(pruneFailure);
    }

    /** Has the store cleaned again, unless the pipeline is busy and will do that anyway. */
    public void retryPruning() {
        if (thread.getActiveCount() == 0 && !thread.isShutdown()) {
            thread.execute(this::prune);
        }
    }

    @Override
    public void listen(Consumer<Outcome> listener) {
        listeners.add(listener);
    }

    @Override
    public Outcome propose(Proposal proposal) {
        try {
            return submit(proposal).join();
        } catch (CompletionException e) {
            throw e.getCause() instanceof RuntimeException cause ? cause : e;
        }
    }

    /** Tries the plugins again that have failed at the server's start since the commands that they call were not live yet. */
    public void retryEarlyCallers() {
        for (Set<String> tried = Set.of(); ; ) {
            Set<String> ids = live().failed().keySet().stream()
                    .filter(id -> Stream.ofNullable(live().instances().get(id))
                            .anyMatch(one -> one.usage().hasCalledEarly()))
                    .collect(toSet());
            if (ids.isEmpty() || ids.equals(tried)) {
                return;
            }
            tried = ids;
            propose(new Proposal("start", Proposal.Mode.TOLERANT, draft -> ids.forEach(draft::retry)));
        }
    }

    /** Starts the dormant plugins that are needed. */
    public void wake() {
        List<String> ids = context.dormancy().toWake(live().instances().values());
        if (!ids.isEmpty()) {
            propose(new Proposal("run", Proposal.Mode.TOLERANT, draft -> ids.forEach(draft::retry)));
        }
    }

    /** Queues a proposal without waiting for it. */
    public CompletableFuture<Outcome> submit(Proposal proposal) {
        try {
            CompletableFuture<Outcome> answer = new CompletableFuture<>();
            thread.execute(() -> answer(proposal, answer));
            return answer;
        } catch (RejectedExecutionException e) {
            return CompletableFuture.failedFuture(new Rejection(Fault.of("the server is stopping")));
        }
    }

    /** Whoever waits for the answer must get one, even while the heap is so full that nothing can be allocated. */
    private void answer(Proposal proposal, CompletableFuture<Outcome> answer) {
        try {
            answer.complete(runBetweenCatchUps(proposal));
        } catch (Throwable failure) {
            while (!answer.isDone()) {
                try {
                    answer.completeExceptionally(new CompletionException(failure));
                } catch (OutOfMemoryError full) {
                    context.supervisor().pause();
                }
            }
        }
    }

    /** A proposal is judged on all that bundles have done before it, and answered once its own effects are recorded. */
    private Outcome runBetweenCatchUps(Proposal proposal) {
        catchUp.run();
        try {
            FailingChecks failing = new FailingChecks(context.checks());
            while (true) {
                try {
                    return run(proposal, Observed.NOTHING, failing);
                } catch (Rejection e) {
                    if (!failing.confirm(live().routes())) {
                        throw e;
                    }
                }
            }
        } finally {
            catchUp.run();
        }
    }

    @Override
    public List<? extends Probation> probations() {
        return context.probations().running();
    }

    public CatchUp catchUp() {
        return catchUp;
    }

    /** Tells whether the routes no longer fit the plugins. It sets those aside that have held up the framework. */
    boolean needsRepair() {
        return !setBlockersAside(false).isEmpty() || live().routes().isStale();
    }

    boolean isClosed() {
        return thread.isShutdown();
    }

    /** Queues work for the pipeline's thread. */
    void execute(Runnable work) {
        try {
            thread.execute(work);
        } catch (RejectedExecutionException stopping) {
            LOG.debug("plugins are not followed while the server stops");
        }
    }

    /** Takes a proposal through the steps, on the pipeline's thread. */
    Outcome run(Proposal proposal, Observed observed) {
        return run(proposal, observed, new FailingChecks(context.checks()));
    }

    private Outcome run(Proposal proposal, Observed observed, FailingChecks failing) {
        try {
            Outcome outcome = attemptPastBlockers(proposal, observed, failing);
            if (gates.areClosed()) {
                repair(Observed.NOTHING);
            }
            return outcome;
        } catch (Rejection e) {
            // Calls are still held, so what was stopped for the change runs again before any of them goes on.
            if (gates.areClosed() || runsQuarantined()) {
                repair(Observed.NOTHING);
            }
            throw e;
        } finally {
            context.supervisor().retryWhileHeapIsFull(gates::open);
            context.supervisor().retryWhileHeapIsFull(this::cleanUp);
        }
    }

    /** A start must succeed, and so must the removal of the very plugin that has held it up. */
    private Outcome attemptPastBlockers(Proposal proposal, Observed observed, FailingChecks failing) {
        boolean tolerant = proposal.mode() == Proposal.Mode.TOLERANT;
        Set<Plugin> passed = new HashSet<>();
        while (true) {
            try {
                return attempt(proposal, observed, failing);
            } catch (Rejection e) {
                if (!passed.addAll(setBlockersAside(tolerant).stream()
                        .filter(blocker -> tolerant || blocker.outgoing())
                        .map(Watchdog.Blocker::plugin)
                        .toList())) {
                    throw e;
                }
            }
        }
    }

    /** @param staged whether those count too that came with the change, and went with its rejection */
    private List<Watchdog.Blocker> setBlockersAside(boolean staged) {
        List<Watchdog.Blocker> blockers = context.pluginBundles().watchdog().takeBlockers().stream()
                .filter(blocker -> staged || !blocker.staged())
                .toList();
        blockers.forEach(blocker -> context.quarantine().add(blocker.plugin(), blocker.cause()));
        return blockers;
    }

    private boolean runsQuarantined() {
        return live().running()
                .anyMatch(instance ->
                        context.quarantine().fault(instance.plugin()).isPresent());
    }

    private Outcome attempt(Proposal proposal, Observed observed, FailingChecks failing) {
        LiveState before = live();
        AtomicBoolean switched = new AtomicBoolean();
        Outcome outcome;
        StartThread starts = StartThread.open();
        try {
            outcome = Change.run(context, live, proposal, observed, gates, failing, withheldFiles);
            switched.set(!proposal.mode().isDry());
        } finally {
            context.supervisor().retryWhileHeapIsFull(starts::close);
            context.supervisor().retryWhileHeapIsFull(() -> endChange(before, switched.get()));
        }
        if (!proposal.mode().isDry()) {
            if (outcome.recorded()) {
                LOG.atLevel(proposal.origin().equals(Proposal.UNDO) ? Level.WARN : Level.INFO)
                        .log(
                                "revision {} is live: {}",
                                outcome.revision(),
                                live().revision().summary());
            }
            outcome.warnings().forEach(LOG::warn);
            live().failed().forEach((id, fault) -> {
                if (!fault.equals(before.failed().get(id))) {
                    LOG.warn(fault.text());
                }
            });
            context.supervisor().retryWhileHeapIsFull(() -> listeners.forEach(listener -> listener.accept(outcome)));
        }
        return outcome;
    }

    private void endChange(LiveState before, boolean switched) {
        LiveState now = live();
        gates.withdrawals().watch(false);
        context.calls().stage(null);
        context.pluginBundles()
                .classPaths()
                .settle(now.instances(), now.revision().content());
        context.publisher().endChange(now.routes().settings(), switched);
        context.delivery().endChange(now.routes());
        if (!now.instances().equals(before.instances())) {
            catchUp.managed().suspect();
        }
    }

    /** Proposes the live revision once more. */
    void repair(Observed observed) {
        try {
            attemptPastBlockers(Proposal.repair(), observed, new FailingChecks(context.checks()));
        } catch (Rejection e) {
            LOG.error("the live revision cannot be restored: {}", e.reason());
        } finally {
            gates.open();
            context.journal().blobs().forgetChecks();
        }
    }

    private void cleanUp() {
        context.journal().blobs().forgetChecks();
        prune();
        if (live().routes().isStale()) {
            catchUp.request();
        }
    }

    private void prune() {
        try {
            if (pruning) {
                context.journal()
                        .prune(
                                Math.max(
                                        context.settings().get().keepRevisions(),
                                        context.probations().revisionsNeeded()),
                                live().revision().number());
            }
            pruneFailure = "";
        } catch (IOException e) {
            String cause = e instanceof DamagedFileException ? e.getMessage() : PluginCode.reason(e);
            if (pruneFailure.isEmpty()) {
                LOG.warn("the store cannot be cleaned: {}", cause);
            }
            pruneFailure = "the store cannot be cleaned: " + cause;
        }
    }

    /**
     * Takes no more proposals, and stops the plugins.
     *
     * @param patience how long the change under way may take to end
     */
    public void close(Duration patience) {
        execute(catchUp::run);
        thread.shutdown();
        context.retirement().close();
        Task.poll(thread::isTerminated, patience);
        for (PluginInstance instance :
                StartOrder.reversed(context.pluginBundles().all())) {
            instance.enter(VersionState.Event.HALT);
            context.pluginBundles().stopOrAbandon(instance, context.pluginTimeout());
        }
    }
}
