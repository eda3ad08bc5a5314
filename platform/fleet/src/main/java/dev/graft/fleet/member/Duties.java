package dev.graft.fleet.member;

import dev.graft.fleet.protocol.Duty;
import dev.graft.fleet.protocol.Motion;
import dev.graft.fleet.protocol.Report;
import dev.graft.fleet.protocol.Rollout.Phase;
import java.time.Duration;
import java.util.List;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.jspecify.annotations.Nullable;

/** Carries out one duty at a time, on a thread apart, so that a member with a plugin that hangs can still lead. */
final class Duties {
    private static final int MOST_DOUBLINGS = 8;

    private final Host host;
    private final Function<Duty, String> work;
    private final Runnable wake;
    private CompletableFuture<String> attempt = CompletableFuture.completedFuture("");
    private CompletableFuture<Void> pause = CompletableFuture.completedFuture(null);
    private @Nullable Duty begun;
    private boolean judged;
    private List<String> olderFailures = List.of();
    private long ownRevision;
    private int retries;
    private String refusal = "";

    /** @param work returns the refusal, which is empty if there is none */
    Duties(Host host, Function<Duty, String> work, Runnable wake) {
        this.host = host;
        this.work = work;
        this.wake = wake;
    }

    /** Returns the answer to a duty, or null while there is none. One thread calls it, whenever it is woken. */
    Report.@Nullable Answer follow(Duty duty) {
        if (!attempt.isDone()) {
            return duty.equals(begun) && !refusal.isEmpty() ? duty.answer(refusal) : null;
        }
        Host.Standing standing = host.standing();
        boolean checking = duty.phase() == Phase.CHECKING;
        boolean running = !checking && standing.release().is(duty.release());
        if (!duty.equals(begun)) {
            begun = duty;
            judged = false;
            retries = 0;
            refusal = "";
            // A server that has restarted on the change cannot tell which failures it had before.
            olderFailures = running ? List.of() : standing.failures();
            if (!running) {
                return begin(duty, standing);
            }
        }
        Motion motion = duty.motion();
        boolean onTrial = motion != null && duty.phase() == Phase.ROLLING;
        if (!judged) {
            judged = true;
            refusal = running ? "" : attempt.join();
            pause(
                    !refusal.isEmpty()
                            ? Duration.ofSeconds(1L << Math.min(retries++, MOST_DOUBLINGS))
                            : motion != null && onTrial ? motion.pace().soak() : Duration.ZERO);
        }
        if (running) {
            refusal = "";
        } else if (!refusal.isEmpty()) {
            // A rollout goes by the first answer. Only a member that is behind tries again.
            boolean again = motion == null && (pause.isDone() || standing.ownRevision() != ownRevision);
            return again ? begin(duty, standing) : duty.answer(refusal);
        } else if (!checking) {
            // The server's own rollback has taken the release away.
            return begin(duty, standing);
        }
        List<String> failures = standing.failures().stream()
                .filter(failure -> onTrial && !olderFailures.contains(failure))
                .toList();
        // The member keeps the time itself, so one that dies on trial has never answered.
        return pause.isDone() || !failures.isEmpty() ? duty.answer(String.join("\n", failures)) : null;
    }

    private Report.@Nullable Answer begin(Duty duty, Host.Standing standing) {
        CompletableFuture<String> next = new CompletableFuture<>();
        attempt = next;
        judged = false;
        ownRevision = standing.ownRevision();
        Member.spawn("duty", () -> {
            next.complete(work.apply(duty));
            wake.run();
        });
        return refusal.isEmpty() ? null : duty.answer(refusal);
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
