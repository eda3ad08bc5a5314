package dev.graft.runtime.checks;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Health;
import dev.graft.runtime.Job;
import dev.graft.runtime.ServerSettings;
import dev.graft.runtime.Supervisor;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.routing.SmokeCheck;
import dev.graft.settings.layers.Secrets;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.ArrayList;
import java.util.Collection;
import java.util.Collections;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.Set;
import java.util.concurrent.ConcurrentHashMap;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.function.Supplier;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Runs smoke checks for changes, and by the clock those that have {@code every}. */
public final class SmokeChecks {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    // A call that ignores its cancellation keeps its thread.
    private static final int MOST_STUCK = 3;

    private final Dispatcher dispatcher;
    private final Supplier<RoutingTable> live;
    private final Supplier<ServerSettings> settings;
    private final Secrets secrets;
    private final Map<String, Result> results = new ConcurrentHashMap<>();
    private final Set<String> running = ConcurrentHashMap.newKeySet();
    private final Map<String, List<CheckRun>> stuck = new ConcurrentHashMap<>();
    private final Semaphore wakes = new Semaphore(0);
    private volatile boolean closed;

    /** @param nanos when it came, by {@code System.nanoTime} */
    private record Result(Instant time, long nanos, String failure) {
        Result(String failure) {
            this(Instant.now().truncatedTo(ChronoUnit.MILLIS), System.nanoTime(), failure);
        }
    }

    public SmokeChecks(
            Dispatcher dispatcher, Supplier<RoutingTable> live, Supplier<ServerSettings> settings, Secrets secrets) {
        this.dispatcher = dispatcher;
        this.live = live;
        this.settings = settings;
        this.secrets = secrets;
    }

    /** Returns the words for a check's failure. */
    public static String describe(String name, String failure) {
        return "the check \"" + name + "\" fails: " + failure;
    }

    /** Runs a check of some routes for the change under way, and returns why it has failed; empty if it has not. */
    public String tryOn(RoutingTable routes, String name) {
        SmokeCheck check = routes.checks().get(name);
        if (check == null) {
            return "its command is gone";
        }
        CheckRun run = new CheckRun(name, check, secrets);
        return run.judge(() -> dispatcher.prepareTrial(run.request(), run.caller(), routes), timeout(check));
    }

    /** Runs a live check as any call, and notes the outcome. */
    private void runLive(String name, SmokeCheck check) {
        Result before = results.get(name);
        CheckRun run = new CheckRun(name, check, secrets);
        Supplier<Job> call;
        try {
            // The time for which a change holds it back is not the check's.
            Job job = dispatcher.prepare(run.request(), run.caller());
            call = () -> job;
        } catch (CallFailure e) {
            call = () -> {
                throw e;
            };
        }
        String failure = run.judge(call, timeout(check));
        // A change that has tried the check meanwhile knows better.
        Result now = new Result(failure);
        if (!closed && (before == null ? results.putIfAbsent(name, now) == null : results.replace(name, before, now))) {
            log(name, before, failure);
        }
        if (run.isStuck()) {
            stuck.computeIfAbsent(name, absent -> new CopyOnWriteArrayList<>()).add(run);
        }
    }

    private static void log(String name, @Nullable Result before, String failure) {
        boolean failed = before != null && !before.failure().isEmpty();
        if (!failed && !failure.isEmpty()) {
            LOG.warn(describe(name, failure));
        } else if (failed && failure.isEmpty()) {
            LOG.info("the check \"{}\" passes again", name);
        }
    }

    private Duration timeout(SmokeCheck check) {
        ServerSettings now = settings.get();
        return Collections.min(List.of(check.timeout().orElse(now.startTimeout()), now.callTimeout()));
    }

    /** Runs those of some checks that are live, one after another, and returns when each has its outcome. */
    public void rerun(Collection<String> names) {
        for (String name : names) {
            SmokeCheck check = live.get().checks().get(name);
            if (check != null) {
                runLive(name, check);
            }
        }
    }

    /** Takes over by name what a change has found, which is live now. */
    public void switched(Map<String, String> failures) {
        failures.forEach((name, failure) -> results.put(name, new Result(failure)));
        stuck.keySet().removeAll(failures.keySet());
        stuck.keySet().retainAll(live.get().checks().keySet());
        results.keySet().retainAll(live.get().checks().keySet());
        if (!live.get().checks().isEmpty()) {
            wakes.release();
        }
    }

    /** Tells whether a check has run since the server's start, so that it is known which plugins it uses. */
    public boolean hasRun(String name) {
        return results.containsKey(name);
    }

    /** Returns why a check's last run has failed, if it has. */
    public Optional<String> failure(String name) {
        return Optional.ofNullable(results.get(name)).map(Result::failure).filter(text -> !text.isEmpty());
    }

    /** Names the checks that run by the clock, and fail. */
    public List<String> problems() {
        return live.get().checks().entrySet().stream()
                .filter(one -> one.getValue().every().isPresent())
                .flatMap(one -> failure(one.getKey()).map(text -> describe(one.getKey(), text)).stream())
                .toList();
    }

    public List<Health.Check> states() {
        return live.get().checks().keySet().stream()
                .map(name -> Optional.ofNullable(results.get(name))
                        .map(last -> new Health.Check(
                                name, last.time(), last.failure().isEmpty() ? "ok" : last.failure()))
                        .orElseGet(() -> new Health.Check(name, null, "")))
                .toList();
    }

    public void start(Supervisor supervisor) {
        supervisor.repeat("the checks", () -> {
            long pause = Long.MAX_VALUE;
            for (Map.Entry<String, SmokeCheck> one : live.get().checks().entrySet()) {
                pause = Math.min(pause, beginIfDue(one.getKey(), one.getValue()));
            }
            var unused = wakes.tryAcquire(pause, TimeUnit.NANOSECONDS);
            wakes.drainPermits();
            return !closed;
        });
    }

    /** Returns the nanoseconds until it should be asked again, unless a run ends before. */
    private long beginIfDue(String name, SmokeCheck check) {
        if (check.every().isEmpty() || running.contains(name)) {
            return Long.MAX_VALUE;
        }
        Result last = results.get(name);
        long left = last == null ? 0 : check.every().get().toNanos() - (System.nanoTime() - last.nanos());
        if (left > 0) {
            return left;
        }
        List<CheckRun> abandoned = stuck.getOrDefault(name, new ArrayList<>());
        abandoned.removeIf(run -> !run.isStuck());
        if (abandoned.size() >= MOST_STUCK) {
            return check.every().get().toNanos();
        }
        running.add(name);
        Task.start("check " + name, null, () -> {
            try {
                runLive(name, check);
            } finally {
                running.remove(name);
                wakes.release();
            }
        });
        return Long.MAX_VALUE;
    }

    public void close() {
        closed = true;
        wakes.release();
    }
}
