package dev.graft.fleet.member;

import static java.util.Objects.requireNonNull;

import dev.graft.fleet.protocol.FleetChange;
import dev.graft.fleet.protocol.FleetMemory;
import dev.graft.fleet.protocol.FleetState;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.MemberTask;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.Rollout;
import dev.graft.fleet.protocol.RolloutLeader;
import dev.graft.fleet.protocol.Transition;
import dev.graft.runtime.CallFailure;
import dev.graft.runtime.Proposal;
import dev.graft.runtime.ServerSettings;
import java.io.IOException;
import java.net.DatagramSocket;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.net.SocketException;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.time.Duration;
import java.time.Instant;
import java.util.Comparator;
import java.util.List;
import java.util.Optional;
import java.util.concurrent.Semaphore;
import java.util.concurrent.TimeUnit;
import java.util.stream.Stream;
import org.apache.zookeeper.KeeperException;
import org.jspecify.annotations.Nullable;
import org.slf4j.Logger;
import org.slf4j.LoggerFactory;

/**
 * One server's part in a fleet. Events only wake it: each round reads the state anew, so a watch that was lost with a
 * session, or a write whose answer was lost, costs nothing.
 */
public final class Member implements AutoCloseable {
    /** What the problem of a member that is behind begins with. */
    public static final String BEHIND = "this member is behind its fleet";

    private static final Logger LOG = LoggerFactory.getLogger("graft.fleet");
    private static final long IDLE_MILLIS = 10_000;
    private static final long RETRY_MILLIS = 500;
    private static final String JOINING = "this member has not joined yet";

    final String name;
    final ZooKeeperRecords records;
    final ContentCache cache;

    private final FleetSettings settings;
    private final Host host;
    private final MemberTaskRunner tasks;
    private final StoredMemory memory;
    private final Semaphore wakes = new Semaphore(0);
    private volatile ZooKeeperRecords.@Nullable Seen seen;
    private volatile String trouble = JOINING;
    private volatile boolean closed;
    private @Nullable ContentTransfer transfer;
    private volatile String address = "";
    private volatile String certificate = "";
    private volatile String lag = "";
    private volatile boolean caughtUp;
    private int ledVersion = -1;
    private long ledSince;

    /**
     * Makes a member that has not joined yet.
     *
     * @param data the server's data folder
     * @param incoming a folder for content that is in no revision yet
     */
    public Member(FleetSettings settings, String name, Host host, Path data, Path incoming) {
        this.settings = settings;
        this.name = name;
        this.host = host;
        this.records = new ZooKeeperRecords(settings, this::wake);
        this.cache = new ContentCache(data, incoming, records, host, name);
        this.tasks = new MemberTaskRunner(host, this::carryOut, this::wake);
        this.memory = new StoredMemory(
                data,
                FleetMemory.of(settings.name().orElseThrow(), host.status().release()));
    }

    /** Joins as soon as ZooKeeper can be reached, and returns at once. */
    public void join() {
        if (!settings.tls().isOn() && !settings.hosts().stream().allMatch(ServerSettings::isLoopback)) {
            LOG.warn(
                    "without tls in the fleet's settings, the network can read ZooKeeper's password and the fleet's key");
        }
        records.open();
        spawn("member", this::run);
    }

    /** Has the member look at ZooKeeper and at its server again. */
    public void wake() {
        wakes.release();
    }

    private void run() {
        while (!closed) {
            long pause = RETRY_MILLIS;
            try {
                pause = round();
            } catch (Exception | OutOfMemoryError e) {
                ledVersion = -1;
                note(words(e));
            }
            try {
                boolean unused = wakes.tryAcquire(pause, TimeUnit.MILLISECONDS);
                wakes.drainPermits();
            } catch (InterruptedException e) {
                return;
            }
        }
    }

    /** Returns the milliseconds until the next round, unless something happens. */
    private long round() throws Exception {
        if (!records.awaitConnection()) {
            throw new KeeperException.ConnectionLossException();
        }
        ZooKeeperRecords.Seen now = records.watch();
        FleetState state = now.state();
        seen = now;
        listen();
        if (hasLost(state)) {
            Transition restored = memory.get().restore(state);
            if (records.write(now, restored)) {
                LOG.warn(
                        "ZooKeeper has lost data; the fleet's revision {} is restored",
                        restored.state().live().number());
            }
            return 0;
        }
        memory.update(known -> known.after(state));
        // A member acts only once the others can see it, or a rollout could pass it by while it runs the change.
        MemberTask task = state.taskOf(name);
        MemberReport.Answer answer = trouble.isEmpty() ? follow(task) : null;
        noteLag(state, answer == null || task.change() != null ? "" : answer.refusal());
        records.publish(name, report(answer));
        if (!trouble.isEmpty()) {
            note("");
            return 0;
        }
        Rollout rollout = state.rollout();
        if (rollout != null && rollout.leader().equals(name)) {
            return lead(now, rollout);
        }
        if (rollout != null
                && !records.isPresent(rollout.leader())
                && records.write(now, state.with(rollout.ledBy(name)))) {
            LOG.warn(
                    "{} has left; this member now leads revision {}",
                    rollout.leader(),
                    rollout.change().number());
        }
        return IDLE_MILLIS;
    }

    boolean hasLost(FleetState state) {
        return memory.get().isAheadOf(state);
    }

    private MemberReport.@Nullable Answer follow(MemberTask task) {
        FleetChange change = task.change();
        // The leader may not have seen it go, if it was back at once.
        if (change != null && task.phase() != Rollout.Phase.UNDOING && memory.endedOn(change)) {
            return task.answer("it ended while it had the change on trial");
        }
        MemberReport.Answer answer = tasks.follow(task);
        if (answer != null) {
            memory.update(known -> known.trying(""));
        }
        return answer;
    }

    private void noteLag(FleetState state, String refusal) {
        Release running = host.status().release();
        Rollout rollout = state.rollout();
        boolean current = running.is(state.live())
                || (rollout != null && running.is(rollout.change().release()));
        caughtUp |= current && trouble.isEmpty();
        lag = current
                ? ""
                : ("%s: it runs revision %s, and the fleet's is %s\n"
                                        .formatted(
                                                BEHIND,
                                                running.number(),
                                                state.live().number())
                                + refusal.indent(2))
                        .stripTrailing();
    }

    /** Returns what its server is degraded by. */
    public List<String> problems() {
        String cause = trouble;
        ZooKeeperRecords.Seen last = seen;
        return Stream.of(
                        cause.isEmpty() || cause.equals(JOINING)
                                ? ""
                                : "this member is cut off from its fleet: " + cause,
                        lag,
                        last == null || !last.state().restored()
                                ? ""
                                : "ZooKeeper has lost data, and the members have restored the last accepted revision that they know, %1$s; if that is right, confirm it with graft fleet rollback %1$s"
                                        .formatted(last.state().live().number()))
                .filter(text -> !text.isEmpty())
                .toList();
    }

    /** Tells whether it has run the fleet's revision at some time since it joined. */
    public boolean hasCaughtUp() {
        return caughtUp;
    }

    /** The leader polls. A watch on each member would bring it an event for every answer. */
    private long lead(ZooKeeperRecords.Seen now, Rollout rollout) throws Exception {
        long start = System.nanoTime();
        if (ledVersion != now.version()) {
            ledVersion = now.version();
            ledSince = start;
        }
        Duration waited = Duration.ofNanos(start - ledSince);
        Optional<Transition> step =
                new RolloutLeader(now.state(), rollout, records.reports(records.names())).next(waited);
        if (step.isPresent()) {
            records.write(now, step.get());
            return 0;
        }
        return Math.min(250, 5 + waited.toMillis() / 20) + TimeUnit.NANOSECONDS.toMillis(System.nanoTime() - start);
    }

    private Host.Taken carryOut(MemberTask task) {
        try {
            FleetChange change = task.change();
            cache.fill(task.release(), key(), change == null ? List.of() : List.of(change.member()));
            if (change != null && task.phase() != Rollout.Phase.UNDOING && !task.resolveOnly()) {
                memory.update(known -> known.trying(change.id()));
            }
            Proposal.Mode mode = task.resolveOnly()
                    ? Proposal.Mode.RESOLVE_ONLY
                    : task.phase() == Rollout.Phase.CHECKING ? Proposal.Mode.DRY_RUN : Proposal.Mode.STRICT;
            return host.take(task.release(), cache.blobs(), mode, scrutiny(task));
        } catch (Exception | Error e) {
            return new Host.Taken(words(e));
        }
    }

    /** Nothing stands in the way back from a trial, and neither an accepted release nor a rollback is undone. */
    private Proposal.Scrutiny scrutiny(MemberTask task) {
        FleetChange change = task.change();
        if (change != null && task.isTrial() && !change.verb().startsWith(FleetChange.ROLLBACK)) {
            return new Proposal.Scrutiny(true, Optional.of(change.pace().soak()), true);
        }
        return task.release().number() < host.status().release().number()
                ? Proposal.Scrutiny.NONE
                : Proposal.Scrutiny.CHECKS_ONLY;
    }

    /** Takes a schedule's turn, as {@code Schedules.Turns} says. A member that is cut off cannot tell, and fails. */
    public Optional<AutoCloseable> claim(String schedule, Instant due) throws InterruptedException {
        String cause = trouble();
        try {
            if (cause.isEmpty()) {
                return records.claim(schedule, due);
            }
        } catch (Exception e) {
            cause = words(e);
        }
        throw new CallFailure(CallFailure.Kind.UNAVAILABLE, "the fleet cannot say whose turn it is: " + cause);
    }

    /** Returns what the member would tell the others. */
    public MemberReport report(MemberReport.@Nullable Answer answer) {
        Host.HostStatus status = host.status();
        return new MemberReport(
                address, certificate, status.release().number(), answer, status.faults(), status.overrides());
    }

    private synchronized void listen() throws IOException, GeneralSecurityException {
        if (transfer == null && !closed) {
            try {
                InetAddress local = settings.host().isPresent()
                        ? InetAddress.getByName(settings.host().get())
                        : towardsZooKeeper();
                InetAddress shown = local.isAnyLocalAddress() ? towardsZooKeeper() : local;
                transfer = new ContentTransfer(
                        new InetSocketAddress(local, settings.port()),
                        cache.blobs(),
                        this::key,
                        () -> records.reports(records.names()).values().stream()
                                .anyMatch(MemberReport::isOfOldRelease));
                certificate = transfer.certificate();
                address = settings.advertise().orElse(shown.getHostAddress() + ":" + transfer.port());
            } catch (IOException e) {
                throw new IOException(
                        "the \"host\" and \"port\" of the fleet's settings cannot be used: " + e.getMessage(), e);
            }
        }
    }

    /** Connecting a datagram socket chooses the route, and sends nothing. */
    private InetAddress towardsZooKeeper() throws IOException {
        // A node of ZooKeeper's on this machine says nothing of how other machines reach it.
        for (String server : settings.hosts().stream()
                .sorted(Comparator.comparing(ServerSettings::isLoopback))
                .toList()) {
            try (DatagramSocket socket = new DatagramSocket()) {
                socket.connect(new InetSocketAddress(server, 2181));
                if (!socket.getLocalAddress().isAnyLocalAddress()) {
                    return socket.getLocalAddress();
                }
            } catch (SocketException noRoute) {
                // There is one to another, since the member is connected.
            }
        }
        throw new IOException("this machine's address cannot be told");
    }

    private String key() {
        return requireNonNull(seen).state().key();
    }

    private void note(String now) {
        String before = trouble;
        trouble = now;
        if (now.isEmpty()) {
            ClientLog.INSTANCE.reset();
            LOG.info("{} has joined the fleet {}", name, settings);
        } else if (!closed && !now.equals(before)) {
            LOG.warn("{} is cut off from the fleet, and serves on: {}", name, now);
        }
    }

    /** Returns why the member is not in its fleet; empty if it is. At first it waits a little for the outcome. */
    String trouble() throws InterruptedException {
        for (int i = 0; i < 250 && trouble.equals(JOINING); i++) {
            Thread.sleep(20);
        }
        return closed ? "this member has left the fleet" : trouble;
    }

    /** Returns the state as of the latest round. */
    ZooKeeperRecords.Seen seen() {
        return requireNonNull(seen);
    }

    Duration sessionTimeout() {
        return settings.sessionTimeout();
    }

    String words(Throwable thrown) {
        String at = "ZooKeeper at " + String.join(",", settings.connect());
        if (thrown instanceof KeeperException e) {
            return switch (e.code()) {
                case CONNECTIONLOSS, SESSIONEXPIRED, SESSIONMOVED, OPERATIONTIMEOUT ->
                    at + " cannot be reached, or has no quorum" + ClientLog.INSTANCE.failure();
                case NOAUTH, AUTHFAILED, INVALIDACL ->
                    at + " refuses this member; all members need the same user and password, or else certificate";
                default -> at + " answers " + e.getMessage();
            };
        }
        return thrown instanceof IOException ? String.valueOf(thrown.getMessage()) : thrown.toString();
    }

    static void spawn(String job, Runnable work) {
        Thread thread = new Thread(work, "graft fleet " + job);
        thread.setContextClassLoader(Member.class.getClassLoader());
        thread.setDaemon(true);
        thread.start();
    }

    /** Leaves the fleet. It does not wait for a task, which may be queued behind the change that removes the fleet. */
    @Override
    public synchronized void close() {
        closed = true;
        wake();
        records.close();
        if (transfer != null) {
            transfer.close();
        }
    }
}
