package dev.graft.fleet.member;

import dev.graft.api.CommandException;
import dev.graft.fleet.protocol.Ending;
import dev.graft.fleet.protocol.Lead;
import dev.graft.fleet.protocol.Motion;
import dev.graft.fleet.protocol.Pace;
import dev.graft.fleet.protocol.Records;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Report;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.fleet.protocol.State;
import dev.graft.runtime.dispatch.CallFailure;
import dev.graft.runtime.revision.Blobs;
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
public final class Desk {
    // A state holds two releases, and ZooKeeper drops the connection on a write over jute.maxbuffer, which is 1 MB.
    private static final int LARGEST_MOTION = 256 << 10;

    private final Member member;
    private final Registry registry;
    private final Registry.Seen seen;

    /** @throws CallFailure if the member is cut off from its fleet, as does every method */
    public Desk(Member member) throws InterruptedException {
        this.member = member;
        this.registry = member.registry;
        String trouble = member.trouble();
        if (!trouble.isEmpty()) {
            throw new CallFailure(CallFailure.Kind.UNAVAILABLE, trouble);
        }
        this.seen = ask(registry::read);
    }

    public State state() {
        return seen.state();
    }

    public SortedMap<String, Report> reports() {
        return ask(() -> registry.reports(registry.names()));
    }

    public List<Ending> history() {
        return ask(registry::history);
    }

    public Optional<Ending> ending(long number) {
        return ask(() -> registry.ending(number));
    }

    /** Returns where the content of a proposal is to be put. */
    public Blobs content() {
        return member.stock.blobs();
    }

    /** Refuses to go on while a rollout is under way. */
    public void requireRest() {
        Rollout rollout = state().rollout();
        if (rollout != null) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    "revision %s (%s, from %s) is being rolled out; nothing was changed, so try again when it has ended"
                            .formatted(
                                    rollout.motion().number(),
                                    rollout.motion().summary(),
                                    rollout.motion().member()));
        }
    }

    /** Returns the motion that would make a release follow the live one. */
    public Motion motion(Release release, String verb, String token, String summary, Pace pace, boolean dryRun) {
        return new Motion(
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
     * Proposes a motion, and returns how it ended.
     *
     * @param follower is shown the rollout over and over, and tells whether to go on waiting
     */
    public Ending propose(Motion motion, Predicate<Rollout> follower) throws InterruptedException {
        requireRest();
        if (Records.write(motion).length > LARGEST_MOTION) {
            throw new CallFailure(
                    CallFailure.Kind.TOO_LARGE,
                    "the list of the fleet's plugins and files would be over its limit of 256 KB");
        }
        ask(() -> {
            member.stock.fill(motion.release(), state().key(), List.of());
            return motion;
        });
        // A write whose answer was lost may have been made. The version lets it be made once at most.
        if (!insist(motion, () -> registry.write(seen, state().propose(motion)) || isRecorded(motion))) {
            throw new CallFailure(
                    CallFailure.Kind.REJECTED,
                    "another change was proposed at the same moment; this one changed nothing, so try it again");
        }
        return follow(motion, follower);
    }

    private boolean isRecorded(Motion motion) throws Exception {
        Rollout rollout = registry.read().state().rollout();
        return (rollout != null && rollout.motion().id().equals(motion.id()))
                || registry.ending(motion.number())
                        .filter(ending -> ending.motion().id().equals(motion.id()))
                        .isPresent();
    }

    /** Stops a rollout, unless it ends first, and returns how it ended. */
    public Ending stop(Motion motion, String reason, Predicate<Rollout> follower) throws InterruptedException {
        boolean stopped = false;
        while (!stopped) {
            stopped = insist(motion, () -> {
                Registry.Seen now = registry.read();
                Rollout rollout = now.state().rollout();
                return rollout == null
                        || rollout.motion().number() != motion.number()
                        || rollout.phase() == Rollout.Phase.UNDOING
                        || registry.write(
                                now, new Lead(now.state(), rollout, registry.reports(registry.names())).stop(reason));
            });
        }
        return follow(motion, follower);
    }

    private Ending follow(Motion motion, Predicate<Rollout> follower) throws InterruptedException {
        for (; ; Thread.sleep(10)) {
            State state = insist(motion, () -> {
                String trouble = member.trouble();
                // The member's own reading costs nothing, but only the ensemble's can tell that the rollout is over.
                State known = member.seen().state();
                return trouble.isEmpty() && isUnderWay(known, motion)
                        ? known
                        : registry.read().state();
            });
            Rollout rollout = state.rollout();
            if (rollout == null || !isUnderWay(state, motion)) {
                return insist(motion, () -> registry.ending(motion.number()))
                        .orElseThrow(() -> unknown(motion, "ZooKeeper has lost its record"));
            }
            if (!follower.test(rollout)) {
                throw new CommandException("revision " + motion.number() + " rolls on; see graft fleet status");
            }
        }
    }

    private static boolean isUnderWay(State state, Motion motion) {
        return state.rollout() != null && state.rollout().motion().id().equals(motion.id());
    }

    /** Tries for as long as a session could outlive the outage, since there is now an outcome to be told. */
    private <T> T insist(Motion motion, Callable<T> operation) throws InterruptedException {
        Instant deadline = Instant.now().plus(member.sessionTimeout().multipliedBy(2));
        while (true) {
            try {
                return operation.call();
            } catch (KeeperException.ConnectionLossException
                    | KeeperException.SessionExpiredException
                    | KeeperException.SessionMovedException e) {
                if (Instant.now().isAfter(deadline)) {
                    throw unknown(motion, member.words(e));
                }
                Thread.sleep(100);
            } catch (Exception e) {
                throw unknown(motion, member.words(e));
            }
        }
    }

    private static CallFailure unknown(Motion motion, String cause) {
        return new CallFailure(
                CallFailure.Kind.UNAVAILABLE,
                "the outcome of revision " + motion.number() + " is not known here; see graft fleet history\n  "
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
