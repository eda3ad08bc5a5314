package dev.graft.fleet.member;

import dev.graft.api.CommandException;
import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.FleetState;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.RecordJson;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.fleet.protocol.RolloutLeader;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.fleet.protocol.RolloutSettings;
import dev.graft.fleet.protocol.Transition;
import dev.graft.runtime.CallFailure;
import dev.graft.store.disk.Blobs;
import java.io.IOException;
import java.time.Instant;
import java.time.temporal.ChronoUnit;
import java.util.List;
import java.util.Optional;
import java.util.SortedMap;
import java.util.UUID;
import java.util.concurrent.Callable;
import java.util.function.Predicate;
import org.apache.zookeeper.KeeperException;

/** What an operator asks of the fleet through one member. All of it starts from one reading of the state. */
public final class FleetClient {
    // A state holds two releases, and ZooKeeper drops the connection on a write over jute.maxbuffer, which is 1 MB.
    private static final int LARGEST_CHANGE = 256 << 10;

    private final Member member;
    private final ZooKeeperRecords records;
    private final ZooKeeperRecords.Seen seen;

    /** @throws CallFailure if the member is cut off from its fleet, as does every method */
    public FleetClient(Member member) throws InterruptedException {
        this.member = member;
        this.records = member.records;
        String trouble = member.trouble();
        if (!trouble.isEmpty()) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, trouble);
        }
        this.seen = ask(records::read);
        if (member.hasLost(seen.state())) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, "ZooKeeper has lost data, which is being restored");
        }
    }

    public FleetState state() {
        return seen.state();
    }

    public SortedMap<String, MemberReport> reports() {
        return ask(() -> records.reports(records.names()));
    }

    public List<RolloutResult> history() {
        return ask(records::history);
    }

    public Optional<RolloutResult> result(long number) {
        return ask(() -> records.result(number));
    }

    /** Returns where the content of a proposal is to be put. */
    public Blobs content() {
        return member.cache.blobs();
    }

    /** Refuses to go on while a rollout is under way. */
    public void requireNoRollout() {
        Rollout rollout = state().rollout();
        if (rollout != null) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    "revision %s (%s, from %s) is being rolled out; nothing was changed, so try again when it has ended"
                            .formatted(
                                    rollout.change().number(),
                                    rollout.change().summary(),
                                    rollout.change().member()));
        }
    }

    /** Returns the change that would make a release follow the live one. */
    public FleetChange change(
            Release release, String verb, String token, String summary, RolloutSettings pace, boolean dryRun) {
        return new FleetChange(
                UUID.randomUUID().toString(),
                release.numbered(state().next()),
                state().live().number(),
                Instant.now().truncatedTo(ChronoUnit.MILLIS),
                verb,
                token,
                member.name,
                summary,
                pace,
                dryRun);
    }

    /**
     * Proposes a change, and returns how it ended.
     *
     * @param follower is shown the rollout over and over, and tells whether to go on waiting
     * @param guard throws if the change is no longer wanted; it runs just before the fleet takes it on
     */
    public RolloutResult propose(FleetChange change, Runnable guard, Predicate<Rollout> follower)
            throws InterruptedException {
        requireNoRollout();
        if (RecordJson.write(change).length > LARGEST_CHANGE) {
            throw new CallFailure(
                    CallFailure.Kind.TOO_LARGE,
                    "the list of the fleet's plugins and files would be over its limit of 256 KB");
        }
        ask(() -> {
            member.cache.fill(change.release(), state().key(), List.of());
            return change;
        });
        guard.run();
        Transition begun = state().propose(change, reports());
        // A write whose answer was lost may have been made. The version lets it be made once at most.
        if (!retry(change, () -> records.write(seen, begun) || isRecorded(change))) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    "another change was proposed at the same moment; this one changed nothing, so try it again");
        }
        return follow(change, follower);
    }

    private boolean isRecorded(FleetChange change) throws Exception {
        Rollout rollout = records.read().state().rollout();
        return (rollout != null && rollout.change().id().equals(change.id()))
                || records.result(change.number())
                        .filter(result -> result.change().id().equals(change.id()))
                        .isPresent();
    }

    /** Stops a rollout, unless it ends first, and returns how it ended. */
    public RolloutResult stop(FleetChange change, String reason, Predicate<Rollout> follower)
            throws InterruptedException {
        boolean stopped = false;
        while (!stopped) {
            stopped = retry(change, () -> {
                ZooKeeperRecords.Seen now = records.read();
                Rollout rollout = now.state().rollout();
                return rollout == null
                        || rollout.change().number() != change.number()
                        || rollout.phase() == Rollout.Phase.UNDOING
                        || records.write(
                                now,
                                new RolloutLeader(now.state(), rollout, records.reports(records.names())).stop(reason));
            });
        }
        return follow(change, follower);
    }

    private RolloutResult follow(FleetChange change, Predicate<Rollout> follower) throws InterruptedException {
        for (; ; Thread.sleep(10)) {
            FleetState state = retry(change, () -> {
                String trouble = member.trouble();
                // The member's own reading costs nothing, but only the ensemble's can tell that the rollout is over.
                FleetState known = member.seen().state();
                return trouble.isEmpty() && isUnderWay(known, change)
                        ? known
                        : records.read().state();
            });
            Rollout rollout = state.rollout();
            if (rollout == null || !isUnderWay(state, change)) {
                return retry(change, () -> records.result(change.number()))
                        .orElseThrow(() -> unknown(change, "ZooKeeper has lost its record"));
            }
            if (!follower.test(rollout)) {
                throw new CommandException("revision " + change.number() + " rolls on; see graft fleet status");
            }
        }
    }

    private static boolean isUnderWay(FleetState state, FleetChange change) {
        return state.rollout() != null && state.rollout().change().id().equals(change.id());
    }

    /** Tries for as long as a session could outlive the outage, since there is now an outcome to be told. */
    private <T> T retry(FleetChange change, Callable<T> operation) throws InterruptedException {
        Instant deadline = Instant.now().plus(member.sessionTimeout().multipliedBy(2));
        while (true) {
            try {
                return operation.call();
            } catch (KeeperException.ConnectionLossException
                    | KeeperException.SessionExpiredException
                    | KeeperException.SessionMovedException e) {
                if (Instant.now().isAfter(deadline)) {
                    throw unknown(change, member.words(e));
                }
                Thread.sleep(100);
            } catch (Exception e) {
                throw unknown(change, member.words(e));
            }
        }
    }

    private static CallFailure unknown(FleetChange change, String cause) {
        return new CallFailure(
                CallFailure.Kind.UNAVAILABLE,
                "the outcome of revision " + change.number() + " is not known here; see graft fleet history\n  "
                        + cause);
    }

    private <T> T ask(Callable<T> operation) {
        try {
            return operation.call();
        } catch (IOException e) {
            throw new CommandException(member.words(e));
        } catch (Exception e) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, member.words(e));
        }
    }
}
