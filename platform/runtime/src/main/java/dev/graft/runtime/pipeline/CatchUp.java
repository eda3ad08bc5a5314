package dev.graft.runtime.pipeline;

import dev.graft.runtime.Health;
import dev.graft.runtime.plugin.Task;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.atomic.AtomicBoolean;
import org.osgi.framework.BundleContext;
import org.slf4j.LoggerFactory;

/**
 * Brings the live state up to what bundles have done by themselves: to other bundles, to their own services, and to
 * configurations. It runs on the pipeline's thread, before and after each proposal and when it is asked to.
 */
public final class CatchUp {
    // A bundle often does several things in a row, such as a stop and a start, and only their outcome matters.
    private static final Duration PAUSE = Duration.ofMillis(100);
    private static final int MOST_PAUSES = 20;

    private final PipelineContext context;
    private final Pipeline pipeline;
    private final BundleWrites writes;
    private final ManagedBundles managed;
    private final AtomicBoolean askedNow = new AtomicBoolean();
    private final AtomicBoolean askedSoon = new AtomicBoolean();
    private volatile boolean failed;

    CatchUp(BundleContext framework, PipelineContext context, Pipeline pipeline) {
        this.context = context;
        this.pipeline = pipeline;
        this.writes = new BundleWrites(context, pipeline);
        this.managed = new ManagedBundles(framework, context, pipeline);
    }

    void open() {
        context.configurations().listen(writes);
        managed.open();
    }

    ManagedBundles managed() {
        return managed;
    }

    /** Asks for a run at once, unless a management bundle is at work and one is about to follow that. */
    public void request() {
        if (askedNow.compareAndSet(false, true)) {
            pipeline.execute(() -> {
                askedNow.set(false);
                if (!askedSoon.get() || !managed.isTouched()) {
                    run();
                }
            });
        }
    }

    /** Asks for a run after a pause. */
    void requestSoon() {
        if (askedSoon.compareAndSet(false, true)) {
            Task.start("catch up", null, () -> {
                try {
                    int pauses = 0;
                    do {
                        Thread.sleep(PAUSE.toMillis());
                    } while (managed.isAtWork(PAUSE) && ++pauses < MOST_PAUSES);
                    pipeline.execute(() -> {
                        askedSoon.set(false);
                        run();
                    });
                } catch (OutOfMemoryError full) {
                    askedSoon.set(false);
                    failed = true;
                }
            });
        }
    }

    /** Asks for a run if the last one has failed. */
    public void retry() {
        if (failed) {
            failed = false;
            request();
        }
    }

    /** Before the first change no plugin has run. While the server stops, only what belongs in a revision matters. */
    void run() {
        if (pipeline.live().routes().basis().isEmpty()) {
            return;
        }
        try {
            managed.record();
            if (!pipeline.isClosed()) {
                context.runner().restartComponents();
                if (pipeline.needsRepair()) {
                    pipeline.repair(Observed.NOTHING);
                }
                writes.record();
            }
        } catch (RuntimeException | OutOfMemoryError e) {
            // The answer to a proposal must not depend on this.
            failed = true;
            managed.suspect();
            context.supervisor()
                    .retryWhileHeapIsFull(() ->
                            LoggerFactory.getLogger("graft").error("what bundles have done cannot be recorded", e));
        }
    }

    /** Returns how the bundles differ from what the live revision says. */
    public List<String> problems() {
        return managed.problems();
    }

    public List<Health.Unrecorded> unrecorded() {
        return managed.unrecorded();
    }
}
