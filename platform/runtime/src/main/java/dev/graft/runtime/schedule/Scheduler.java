package dev.graft.runtime.schedule;

import static java.util.Objects.requireNonNull;

import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Changes;
import dev.graft.runtime.Job;
import dev.graft.runtime.Schedules;
import dev.graft.runtime.Supervisor;
import dev.graft.runtime.dispatch.Dispatcher;
import dev.graft.runtime.dispatch.KeptOutput;
import dev.graft.runtime.plugin.Task;
import dev.graft.runtime.routing.RoutingTable;
import dev.graft.runtime.routing.RunLine;
import dev.graft.runtime.routing.Schedule;
import dev.graft.runtime.tally.Tallies;
import dev.graft.settings.bind.PluginCode;
import java.time.Duration;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.TreeMap;
import java.util.function.Supplier;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/** Makes a call of each schedule when it is due. It outlasts every version of a plugin, so a swap does not touch it. */
public final class Scheduler implements Schedules {
    private static final Logger LOG = LoggerFactory.getLogger("graft");
    // The wall clock may be set meanwhile.
    private static final Duration LONGEST_SLEEP = Duration.ofSeconds(5);

    private final Dispatcher calls;
    private final Supplier<RoutingTable> live;
    private final Map<String, ScheduleRuns> all = new TreeMap<>();
    private Map<String, Schedule> known = Map.of();
    private volatile Turns turns = Turns.ALONE;
    private boolean active;

    public Scheduler(Dispatcher calls, Supplier<RoutingTable> live) {
        this.calls = calls;
        this.live = live;
    }

    public synchronized void start(Supervisor supervisor, Changes changes) {
        active = true;
        all.clear();
        changes.listen(outcome -> wake());
        supervisor.repeat("the scheduler", this::round);
    }

    public synchronized void close() {
        active = false;
        notifyAll();
    }

    private synchronized void wake() {
        notifyAll();
    }

    @SuppressWarnings("WaitNotInLoop") // The supervisor repeats it.
    private synchronized boolean round() throws InterruptedException {
        if (!active) {
            return false;
        }
        Instant now = Instant.now();
        follow(now);
        Instant wake = now.plus(LONGEST_SLEEP);
        for (Map.Entry<String, Schedule> entry : known.entrySet()) {
            String name = entry.getKey();
            ScheduleRuns runs = requireNonNull(all.get(name));
            runs.begin(now)
                    .ifPresent(
                            due -> Task.start("schedule " + name, null, () -> run(name, entry.getValue(), runs, due)));
            wake = runs.next().filter(wake::isAfter).orElse(wake);
        }
        wait(known.isEmpty() ? 0 : Duration.between(now, wake).toMillis() + 1);
        return true;
    }

    private void follow(Instant now) {
        Map<String, Schedule> schedules = live.get().schedules();
        // One that is taken out as it runs is remembered, so that it cannot overlap itself if it comes back.
        all.entrySet()
                .removeIf(entry -> !schedules.containsKey(entry.getKey())
                        && entry.getValue().next().isPresent());
        schedules.forEach((name, schedule) -> {
            ScheduleRuns runs = all.computeIfAbsent(name, absent -> new ScheduleRuns(schedule.timing(), now));
            runs.follow(schedule.timing(), now);
            Schedule old = known.get(name);
            if (old != null
                    && !(old.line().command().equals(schedule.line().command())
                            && old.line().flags().equals(schedule.line().flags()))) {
                runs.forgive();
            }
        });
        known = schedules;
    }

    private void run(String name, Schedule schedule, ScheduleRuns runs, Instant due) {
        Instant began = Instant.now().truncatedTo(ChronoUnit.MILLIS);
        long worked = 0;
        try {
            Optional<AutoCloseable> turn = (schedule.oneMember() ? turns : Turns.ALONE).claim(name, due);
            if (turn.isEmpty()) {
                synchronized (this) {
                    runs.forgive();
                }
                return;
            }
            try {
                Job call = prepare(name, schedule.line());
                var unused = call.answer()
                        .thenAccept(answer -> note(
                                name,
                                runs,
                                began,
                                answer.failure() == null ? "" : answer.failure().detail()));
                long start = System.nanoTime();
                call.run();
                worked = System.nanoTime() - start;
            } finally {
                Task.attempt(turn.get()::close);
            }
        } catch (Exception e) {
            note(name, runs, began, e instanceof CallFailure failure ? failure.detail() : PluginCode.reason(e));
        } finally {
            synchronized (this) {
                runs.end(due, Duration.ofNanos(worked));
                notifyAll();
            }
        }
    }

    /** The change that a run has waited for may have brought another line with the new version. */
    private Job prepare(String name, RunLine line) {
        try {
            String counted = Tallies.ofSchedule(name);
            return calls.prepareAs(
                    counted,
                    line.request(counted),
                    new KeptOutput(0, message -> LOG.warn("the schedule {}: {}", name, message)));
        } catch (CallFailure e) {
            Schedule now = live.get().schedules().get(name);
            if (now == null || now.line().equals(line)) {
                throw e;
            }
            return prepare(name, now.line());
        }
    }

    private synchronized void note(String name, ScheduleRuns runs, Instant began, String failure) {
        if (runs.note(began, failure.lines().findFirst().orElse("")) && active) {
            LOG.warn("the schedule {} has failed: {}", name, failure);
        }
    }

    @Override
    public synchronized List<State> states() {
        follow(Instant.now());
        return known.keySet().stream()
                .map(name -> requireNonNull(all.get(name)).state(name, active))
                .toList();
    }

    /** Names the schedules that keep failing. */
    public synchronized List<String> problems() {
        follow(Instant.now());
        return known.keySet().stream()
                .flatMap(name -> requireNonNull(all.get(name)).problem(name).stream())
                .toList();
    }

    @Override
    public void share(Turns among) {
        turns = among;
    }
}
