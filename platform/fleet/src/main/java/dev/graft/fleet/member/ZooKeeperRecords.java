package dev.graft.fleet.member;

import static java.nio.charset.StandardCharsets.UTF_8;
import static java.util.Objects.requireNonNullElse;

import dev.graft.fleet.protocol.FleetState;
import dev.graft.fleet.protocol.MemberReport;
import dev.graft.fleet.protocol.RecordJson;
import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.fleet.protocol.Transition;
import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.security.SecureRandom;
import java.time.Instant;
import java.util.ArrayList;
import java.util.Comparator;
import java.util.HashSet;
import java.util.HexFormat;
import java.util.List;
import java.util.Optional;
import java.util.Set;
import java.util.SortedMap;
import java.util.TreeMap;
import java.util.concurrent.TimeUnit;
import java.util.function.Function;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.framework.api.WatchPathable;
import org.apache.curator.framework.api.transaction.CuratorOp;
import org.apache.curator.retry.RetryNTimes;
import org.apache.zookeeper.CreateMode;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.Op;
import org.apache.zookeeper.OpResult;
import org.apache.zookeeper.Watcher;
import org.apache.zookeeper.ZooDefs;
import org.apache.zookeeper.ZooKeeper;
import org.apache.zookeeper.data.ACL;
import org.apache.zookeeper.data.Stat;
import org.jspecify.annotations.Nullable;

/** A fleet's nodes in ZooKeeper. Nothing is retried here: after a lost connection, only the caller knows what to read. */
final class ZooKeeperRecords implements AutoCloseable {
    private static final int KEPT = 100;

    // A report is at most 16 KB, and the client drops its connection on a reply over jute.maxbuffer, which is 1 MB.
    private static final int READ_AT_ONCE = 50;
    private static final int PATIENCE_MILLIS = 3000;

    private final CuratorFramework curator;
    private final Watcher watcher;
    private final boolean authenticated;
    private final List<ACL> acl;
    private final String root;
    private final String state;
    private final String members;
    private final String history;
    private final Set<Long> sessions = new HashSet<>();
    private long synced = -1;
    private @Nullable MemberReport published;

    record Taken(long due) {}

    /** A state, with the version that a write must name to replace it. */
    record Seen(FleetState state, int version) {}

    /** @param wake is told when a watched node or the connection changes */
    ZooKeeperRecords(FleetSettings settings, Runnable wake) {
        authenticated = settings.authenticates();
        acl = authenticated ? ZooDefs.Ids.CREATOR_ALL_ACL : ZooDefs.Ids.OPEN_ACL_UNSAFE;
        // Fleets share no parent, whose ACL would have to let in all of them.
        root = "/graft-" + settings.name().orElseThrow();
        state = root + "/state";
        members = root + "/members";
        history = root + "/history";
        watcher = event -> wake.run();
        int session = (int) settings.sessionTimeout().toMillis();
        CuratorFrameworkFactory.Builder builder = CuratorFrameworkFactory.builder()
                .connectString(String.join(",", settings.connect()))
                // It would move to the addresses that the ensemble announces, which no setting has allowed.
                .ensembleTracker(false)
                .sessionTimeoutMs(session)
                .connectionTimeoutMs(Math.min(session, PATIENCE_MILLIS))
                .retryPolicy(new RetryNTimes(0, 0))
                .defaultData(new byte[0])
                .zkClientConfig(settings.tls().config());
        settings.password()
                .ifPresent(password ->
                        builder.authorization("digest", (settings.user() + ":" + password).getBytes(UTF_8)));
        curator = builder.build();
        curator.getConnectionStateListenable().addListener((client, change) -> wake.run());
    }

    void open() {
        curator.start();
    }

    boolean awaitConnection() throws InterruptedException {
        return curator.blockUntilConnected(PATIENCE_MILLIS, TimeUnit.MILLISECONDS);
    }

    private ZooKeeper handle() throws Exception {
        return curator.getZookeeperClient().getZooKeeper();
    }

    /** Reads and watches the state, and founds the fleet if there is none. It is for one thread, as is publish. */
    Seen watch() throws Exception {
        ZooKeeper zk = handle();
        if (zk.getSessionId() != synced) {
            // Only within a session does ZooKeeper promise never to show an older state than before.
            zk.sync(root);
            found();
            synced = zk.getSessionId();
        }
        Stat stat = new Stat();
        WatchPathable<byte[]> reading = curator.getData().storingStatIn(stat);
        try {
            return seen(reading.usingWatcher(watcher).forPath(state), stat);
        } catch (KeeperException.NoNodeException deleted) {
            found();
            return seen(reading.usingWatcher(watcher).forPath(state), stat);
        }
    }

    private void found() throws Exception {
        byte[] key = new byte[32];
        new SecureRandom().nextBytes(key);
        byte[] first = RecordJson.write(new FleetState(HexFormat.of().formatHex(key), Release.EMPTY, 0, null));
        for (String path : List.of(root, members, history, state)) {
            try {
                if (curator.checkExists().forPath(path) == null) {
                    curator.create().withACL(acl).forPath(path, path.equals(state) ? first : new byte[0]);
                }
            } catch (KeeperException.NodeExistsException foundedMeanwhile) {
                // Its ACL is checked all the same.
            } catch (KeeperException.NoNodeException e) {
                throw new IOException("the parent of " + path + " does not exist; a chroot must be created first", e);
            }
            if (authenticated
                    && curator.getACL().forPath(path).stream()
                            .anyMatch(entry -> entry.getId().equals(ZooDefs.Ids.ANYONE_ID_UNSAFE))) {
                throw new IOException(path + " is open to anyone, so what it holds cannot be trusted;"
                        + " give all members the credentials, and then delete " + root);
            }
        }
    }

    /** Reads the state as the ensemble's leader has it. */
    Seen read() throws Exception {
        handle().sync(root);
        Stat stat = new Stat();
        return seen(curator.getData().storingStatIn(stat).forPath(state), stat);
    }

    private Seen seen(byte[] data, Stat stat) throws IOException {
        return new Seen(decode(state, data, RecordJson::state), stat.getVersion());
    }

    /** Takes a step, and tells whether the state was still the one that it follows. */
    boolean write(Seen before, Transition step) throws Exception {
        List<CuratorOp> writes = new ArrayList<>(List.of(curator.transactionOp()
                .setData()
                .withVersion(before.version())
                .forPath(state, RecordJson.write(step.state()))));
        RolloutResult result = step.result();
        if (result != null) {
            String path = slot(result.change().number());
            writes.add(
                    curator.checkExists().forPath(path) == null
                            ? curator.transactionOp().create().withACL(acl).forPath(path, RecordJson.write(result))
                            : curator.transactionOp().setData().forPath(path, RecordJson.write(result)));
        }
        try {
            curator.transaction().forOperations(writes);
            return true;
        } catch (KeeperException.BadVersionException overtaken) {
            return false;
        }
    }

    /** Keeps a member's node true for as long as the session lasts. */
    void publish(String member, MemberReport report) throws Exception {
        // One handle is one session, so no write below can land on the node of a namesake that came meanwhile.
        ZooKeeper zk = handle();
        String path = members + "/" + member;
        Stat stat = zk.exists(path, false);
        if (stat != null && stat.getEphemeralOwner() == zk.getSessionId() && report.equals(published)) {
            return;
        }
        published = null;
        sessions.add(zk.getSessionId());
        byte[] data = RecordJson.write(report);
        Op create = Op.create(path, data, acl, CreateMode.EPHEMERAL);
        if (stat == null) {
            zk.multi(List.of(create));
        } else if (stat.getEphemeralOwner() == zk.getSessionId()) {
            zk.setData(path, data, stat.getVersion());
        } else if (sessions.contains(stat.getEphemeralOwner())) {
            // After a lost quorum, ZooKeeper gives a new lease to sessions that their clients have given up.
            zk.multi(List.of(Op.delete(path, stat.getVersion()), create));
        } else if (isPresent(member)) {
            throw new IOException("the name " + member + " is taken; if this server has just crashed, it is free after"
                    + " session-timeout, and else \"member\" must be set to another");
        } else {
            zk.multi(List.of(create));
        }
        published = report;
    }

    /** Tells whether a member is there, and watches for that to change. */
    boolean isPresent(String member) throws Exception {
        return curator.checkExists().usingWatcher(watcher).forPath(members + "/" + member) != null;
    }

    List<String> names() throws Exception {
        return curator.getChildren().forPath(members);
    }

    /** Returns the reports of those of the members that are present. */
    SortedMap<String, MemberReport> reports(List<String> names) throws Exception {
        SortedMap<String, MemberReport> reports = new TreeMap<>();
        for (int from = 0; from < names.size(); from += READ_AT_ONCE) {
            List<String> some = names.subList(from, Math.min(names.size(), from + READ_AT_ONCE));
            // Curator's transactions cannot read.
            List<OpResult> results = handle().multi(some.stream()
                    .map(name -> Op.getData(members + "/" + name))
                    .toList());
            for (int i = 0; i < some.size(); i++) {
                if (results.get(i) instanceof OpResult.GetDataResult node) {
                    reports.put(some.get(i), report(node.getData()));
                } else if (results.get(i) instanceof OpResult.ErrorResult error
                        && error.getErr() != KeeperException.Code.NONODE.intValue()) {
                    throw KeeperException.create(KeeperException.Code.get(error.getErr()), members + "/" + some.get(i));
                }
            }
        }
        return reports;
    }

    private static MemberReport report(byte[] data) {
        try {
            return decode("its report", data, RecordJson::report);
        } catch (IOException e) {
            return new MemberReport("", "", 0, null, List.of(String.valueOf(e.getMessage())), List.of());
        }
    }

    Optional<RolloutResult> result(long number) throws Exception {
        try {
            return Optional.of(decode(slot(number), curator.getData().forPath(slot(number)), RecordJson::result))
                    .filter(result -> result.change().number() == number);
        } catch (KeeperException.NoNodeException e) {
            return Optional.empty();
        }
    }

    /** Returns the kept endings, oldest first. */
    List<RolloutResult> history() throws Exception {
        List<RolloutResult> endings = new ArrayList<>();
        for (String name : curator.getChildren().forPath(history)) {
            String path = history + "/" + name;
            endings.add(decode(path, curator.getData().forPath(path), RecordJson::result));
        }
        endings.sort(Comparator.comparingLong(result -> result.change().number()));
        return endings;
    }

    /**
     * Takes one run of a schedule, unless a member has taken that or a later one, or is still at an earlier one. The
     * schedule's node holds the last time that was taken, and its ephemeral child stands for a run.
     */
    Optional<AutoCloseable> claim(String schedule, Instant due) throws Exception {
        ZooKeeper zk = handle();
        String node = root + "/schedules/" + schedule;
        String running = node + "/running";
        for (String path : zk.exists(node, false) == null ? List.of(root + "/schedules", node) : List.<String>of()) {
            try {
                zk.create(path, new byte[0], acl, CreateMode.PERSISTENT);
            } catch (KeeperException.NodeExistsException madeByAnother) {
                // That is as good.
            }
        }
        Stat stat = new Stat();
        byte[] taken = zk.getData(node, false, stat);
        if (taken.length > 0 && decode(node, taken, record -> record.number("due")) >= due.toEpochMilli()) {
            return Optional.empty();
        }
        Stat left = zk.exists(running, false);
        List<Op> steps = new ArrayList<>(
                List.of(Op.setData(node, RecordJson.write(new Taken(due.toEpochMilli())), stat.getVersion())));
        // This member runs a schedule once at a time, so a node of its own is left from a lost connection.
        if (left == null || left.getEphemeralOwner() != zk.getSessionId()) {
            steps.add(Op.create(running, new byte[0], acl, CreateMode.EPHEMERAL));
        }
        try {
            zk.multi(steps);
            return Optional.of(() -> zk.delete(running, -1));
        } catch (KeeperException.BadVersionException | KeeperException.NodeExistsException anothers) {
            return Optional.empty();
        }
    }

    /** The history is a ring, so nothing has to prune it. */
    private String slot(long number) {
        return history + "/" + Math.floorMod(number, KEPT);
    }

    private static <T> T decode(String path, byte @Nullable [] data, Function<JsonObject, T> reader)
            throws IOException {
        try {
            return RecordJson.read(requireNonNullElse(data, new byte[0]), reader);
        } catch (IOException e) {
            throw new IOException(path + " " + e.getMessage(), e);
        }
    }

    @Override
    public void close() {
        curator.close();
    }
}
