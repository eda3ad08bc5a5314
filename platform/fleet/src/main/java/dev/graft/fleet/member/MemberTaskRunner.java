package dev.graft.fleet.member;

import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.MemberTask;
import dev.graft.fleet.protocol.Rollout.Phase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries out one task at a time, on a thread apart, so that a member with a plugin that hangs can still lead. */
final class MemberTaskRunner {
    private static final int MOST_DOUBLINGS = 8;

    private final Host host;
    private final Function<MemberTask, Host.Taken> work;
    private final Runnable wake;
    private CompletableFuture<Host.Taken> attempt = CompletableFuture.completedFuture(new Host.Taken(""));
    private CompletableFuture<Void> pause = CompletableFuture.completedFuture(null);
    private @Nullable MemberTask begun;
    private boolean judged;
    private List<String> olderFailures = List.of();
    private long ownRevision;
    private int retries;
    private String refusal = "";

    MemberTaskRunner(Host host, Function<MemberTask, Host.Taken> work, Runnable wake) {
        this.host = host;
        this.work = work;
        this.wake = wake;
    }

    /** Returns the answer to a task, or null while there is none. One thread calls it, whenever it is woken. */
    MemberReport.@Nullable Answer follow(MemberTask task) {
        if (!attempt.isDone()) {
            return task.equals(begun) && !refusal.isEmpty() ? task.answer(refusal) : null;
        }
        Host.HostStatus status = host.status();
        boolean checking = task.phase() == Phase.CHECKING;
        boolean running = !checking && status.release().is(task.release());
        if (!task.equals(begun)) {
            attempt.join().soak().cancel(false);
            attempt = CompletableFuture.completedFuture(new Host.Taken(""));
            begun = task;
            judged = false;
            retries = 0;
            refusal = "";
            // A server that has restarted on the change cannot tell which failures it had before.
            olderFailures = running ? List.of() : status.failures();
            if (!running) {
                return begin(task, status);
            }
        }
        FleetChange change = task.change();
        boolean onTrial = task.isTrial();
        CompletableFuture<String> soak = attempt.join().soak();
        if (!judged) {
            judged = true;
            refusal = running ? "" : attempt.join().refusal();
            var unused = soak.thenRun(wake);
            pause(
                    !refusal.isEmpty()
                            ? Duration.ofSeconds(1L << Math.min(retries++, MOST_DOUBLINGS))
                            : change != null && onTrial ? change.pace().soak() : Duration.ZERO);
        }
        if (!soak.getNow("").isEmpty()) {
            return task.answer(soak.join());
        } else if (!running && !soak.isDone()) {
            // It has just undone the release, and is about to say why.
            return null;
        } else if (running) {
            refusal = "";
        } else if (!refusal.isEmpty()) {
            // A rollout goes by the first answer. Only a member that is behind tries again.
            boolean again = change == null && (pause.isDone() || status.ownRevision() != ownRevision);
            return again ? begin(task, status) : task.answer(refusal);
        } else if (!checking) {
            // The server's own rollback has taken the release away.
            return begin(task, status);
        }
        List<String> failures = status.failures().stream()
                .filter(failure -> onTrial && !olderFailures.contains(failure))
                .toList();
        // The member keeps the time itself, so one that dies on trial has never answered.
        return (pause.isDone() && soak.isDone()) || !failures.isEmpty()
                ? task.answer(String.join("\n", failures))
                : null;
    }

    private MemberReport.@Nullable Answer begin(MemberTask task, Host.HostStatus status) {
        CompletableFuture<Host.Taken> next = new CompletableFuture<>();
        attempt = next;
        judged = false;
        ownRevision = status.ownRevision();
        Member.spawn("duty", () -> {
            next.complete(work.apply(task));
            wake.run();
        });
        return refusal.isEmpty() ? null : task.answer(refusal);
    }

    private void pause(Duration time) {
        pause = new CompletableFuture<>();
        if (time.isZero()) {
            pause.complete(null);
        } else {
            var unused = pause.completeOnTimeout(null, time.toMillis(), TimeUnit.MILLISECONDS)
                    .thenRun(wake);
        }
    }
}
