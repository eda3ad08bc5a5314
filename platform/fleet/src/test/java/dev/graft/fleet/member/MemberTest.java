package dev.graft.fleet.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;
import static org.awaitility.Awaitility.await;

import dev.graft.fleet.protocol.Release;
import dev.graft.fleet.protocol.RolloutResult;
import dev.graft.fleet.protocol.RolloutResult.Outcome;
import dev.graft.fleet.protocol.RolloutSettings;
import dev.graft.log.Log;
import dev.graft.runtime.Proposal;
import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Sha256;
import dev.graft.store.revision.Plugin;
import java.io.IOException;
import java.net.InetAddress;
import java.net.ServerSocket;
import java.nio.file.Files;
import java.nio.file.Path;
import java.time.Duration;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.UUID;
import java.util.concurrent.CompletableFuture;
import java.util.concurrent.CopyOnWriteArrayList;
import java.util.concurrent.FutureTask;
import java.util.function.BooleanSupplier;
import org.apache.curator.framework.CuratorFramework;
import org.apache.curator.framework.CuratorFrameworkFactory;
import org.apache.curator.retry.RetryNTimes;
import org.apache.curator.test.InstanceSpec;
import org.apache.curator.test.TestingServer;
import org.junit.jupiter.api.AfterAll;
import org.junit.jupiter.api.AfterEach;
import org.junit.jupiter.api.BeforeAll;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;
import org.osgi.framework.Version;

/** Members on a real ZooKeeper, with faults that real servers cannot be made to have at a chosen moment. */
class MemberTest {
    private static final RolloutSettings BRISK = new RolloutSettings(25, Duration.ZERO, Duration.ofMinutes(1), 2);
    private static TestingServer zooKeeper;

    @TempDir
    Path folder;

    private final String fleet = UUID.randomUUID().toString();
    private final List<Member> members = new ArrayList<>();

    private static final class Server implements Host {
        volatile Release release = Release.EMPTY;
        volatile List<String> failures = List.of();
        volatile List<Path> maven = List.of();
        volatile CompletableFuture<String> verdict = CompletableFuture.completedFuture("");
        volatile CompletableFuture<String> soak = CompletableFuture.completedFuture("");
        final List<Proposal.Mode> modes = new CopyOnWriteArrayList<>();
        Member member;

        @Override
        public HostStatus status() {
            return new HostStatus(release, 0, failures, failures, List.of());
        }

        @Override
        public Taken take(Release next, Blobs content, Proposal.Mode mode, Proposal.Scrutiny scrutiny) {
            modes.add(mode);
            String refusal = verdict.join();
            if (refusal.isEmpty() && !mode.isDry()) {
                release = next;
            }
            return scrutiny.soak() ? new Taken(refusal, soak) : new Taken(refusal);
        }

        @Override
        public List<Path> resolve(String coordinates) {
            return maven;
        }
    }

    @BeforeAll
    static void start(@TempDir Path data) throws Exception {
        Log.get().configure(Log.Threshold.ERROR, Map.of(), Log.Style.TEXT);
        int port;
        try (ServerSocket socket = new ServerSocket(0, 1, InetAddress.getLoopbackAddress())) {
            port = socket.getLocalPort();
        }
        Map<String, Object> loopback = Map.of("clientPortAddress", "127.0.0.1");
        zooKeeper = new TestingServer(
                new InstanceSpec(data.resolve("data").toFile(), port, 0, 0, false, 1, 2000, 0, loopback, "127.0.0.1"),
                true);
    }

    @AfterEach
    void leave() {
        members.forEach(Member::close);
    }

    @AfterAll
    static void stop() throws IOException {
        zooKeeper.close();
    }

    private Server join(String name, String connect, Server server) {
        FleetSettings settings = (FleetSettings) FleetSettingsTest.bind("connect = " + connect + "\nname = " + fleet)
                .value();
        server.member = new Member(settings, name, server, folder.resolve(name), folder.resolve(name));
        members.add(server.member);
        server.member.join();
        await().atMost(Duration.ofSeconds(30))
                .until(() -> server.member.trouble().isEmpty());
        return server;
    }

    private Server join(String name) {
        return join(name, zooKeeper.getConnectString(), new Server());
    }

    private static void eventually(BooleanSupplier condition) {
        await().pollInterval(Duration.ofMillis(10))
                .atMost(Duration.ofSeconds(30))
                .until(condition::getAsBoolean);
    }

    private Path file() throws IOException {
        return Files.writeString(folder.resolve("a.ini"), "key = value");
    }

    private RolloutResult propose(Server from, RolloutSettings pace) throws Exception {
        String sha = Sha256.of(file());
        FleetClient client = new FleetClient(from.member);
        client.content().put(file(), sha);
        Release release = new Release(0, Map.of(), Map.of("a.ini", sha), Map.of(), Map.of(sha, "g:a:1"));
        return client.propose(client.change(release, "", "", "the-mark", pace, false), () -> {}, rollout -> true);
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void proposesOnceWhenTheConnectionIsLostOnTheWrite(boolean written) throws Exception {
        try (Tap tap = new Tap(zooKeeper.getPort())) {
            Server a = join("a", tap.address(), new Server());
            Server b = join("b");
            tap.deliverFirst = written;
            tap.cutAt.set("the-mark");
            assertThat(propose(a, BRISK).outcome()).isEqualTo(Outcome.ACCEPTED);
            assertThat(tap.cutAt.get()).isNull();
            assertThat(new FleetClient(b.member).history()).hasSize(1);
            assertThat(b.release.number()).isOne();
        }
    }

    @Test
    void refusesProposalMadeOnAStateThatHasPassed() throws Exception {
        Server a = join("a");
        FleetClient late = new FleetClient(join("b").member);
        Runnable cancelled = () -> {
            throw new IllegalStateException("cancelled");
        };
        assertThatThrownBy(() ->
                        late.propose(late.change(Release.EMPTY, "", "", "", BRISK, false), cancelled, rollout -> true))
                .hasMessage("cancelled");
        assertThat(propose(a, BRISK).change().number()).isOne();
        assertThatThrownBy(() ->
                        late.propose(late.change(Release.EMPTY, "", "", "", BRISK, false), () -> {}, rollout -> true))
                .hasMessageContaining("another change was proposed at the same moment");
    }

    @Test
    void verifiesContentAndFallsBackOnMaven() throws Exception {
        Server a = join("a");
        Server b = join("b");
        String sha = Sha256.of(file());
        Blobs held = new FleetClient(a.member).content();
        held.put(file(), sha);
        Path damaged = Files.writeString(held.file(sha), "damaged on the disk");
        b.maven = List.of(damaged);
        Release release = new Release(0, Map.of(), Map.of("a.ini", sha), Map.of(), Map.of(sha, "g:a:1"));
        String key = new FleetClient(a.member).state().key();
        assertThatThrownBy(() -> b.member.cache.fill(release, key, List.of("a")))
                .message()
                .startsWith("a.ini cannot be fetched")
                .containsPattern("from a at .*: what it sent has another SHA-256")
                .contains("from Maven, as g:a:1: what it gives has another SHA-256");

        b.maven = List.of(damaged, file());
        b.member.cache.fill(release, key, List.of("a"));
        assertThat(new FleetClient(b.member).content().file(sha)).hasSameBinaryContentAs(file());
        assertThat(propose(a, BRISK).outcome()).isEqualTo(Outcome.ACCEPTED);
        assertThat(damaged).hasSameBinaryContentAs(file());
    }

    @Test
    void undoesWhatFailsDuringItsSoak() throws Exception {
        Server a = join("a");
        Server b = join("b");
        b.failures = List.of("an old failure");
        FutureTask<RolloutResult> result = new FutureTask<>(
                () -> propose(a, new RolloutSettings(25, Duration.ofHours(1), Duration.ofMinutes(1), 2)));
        new Thread(result).start();
        eventually(() -> b.release.number() == 1);
        b.failures = List.of("an old failure", "a new one");
        b.member.wake();
        assertThat(result.get().outcome()).isEqualTo(Outcome.UNDONE);
        assertThat(result.get().reason()).isEqualTo("b: a new one");
        assertThat(List.of(a.release, b.release)).containsOnly(Release.EMPTY);
    }

    private FutureTask<RolloutResult> proposeCode(Server from, Duration soak) throws Exception {
        String sha = Sha256.of(file());
        FleetClient client = new FleetClient(from.member);
        client.content().put(file(), sha);
        Release release = new Release(
                0,
                Map.of("app", new Plugin("app", new Version(client.state().next() + ""), sha, false)),
                Map.of(),
                Map.of(),
                Map.of());
        FutureTask<RolloutResult> result = new FutureTask<>(() -> client.propose(
                client.change(release, "", "", "", new RolloutSettings(25, soak, Duration.ofMinutes(1), 2), false),
                () -> {},
                rollout -> true));
        new Thread(result).start();
        return result;
    }

    @Test
    void runsNewCodeOnTheCanaryAloneAndStopsAtItsFailedProbation() throws Exception {
        Server a = join("a");
        Server b = join("b");
        b.soak = new CompletableFuture<>();
        FutureTask<RolloutResult> result = proposeCode(a, Duration.ZERO);
        eventually(() -> b.release.number() == 1);
        b.release = Release.EMPTY;
        b.member.wake();
        b.soak.complete("app failed 9 of 9 calls");
        assertThat(result.get().reason()).isEqualTo("b: app failed 9 of 9 calls");
        assertThat(a.modes).containsExactly(Proposal.Mode.RESOLVE_ONLY);
        assertThat(b.modes).containsExactly(Proposal.Mode.DRY_RUN, Proposal.Mode.STRICT);
    }

    @Test
    void aMemberThatEndedOnAChangeDoesNotTryItAgain() throws Exception {
        Server a = join("a");
        Server b = join("b");
        b.soak = new CompletableFuture<>();
        FutureTask<RolloutResult> unused = proposeCode(a, Duration.ZERO);
        eventually(() -> b.release.number() == 1);
        // With the leader away, nobody sees the canary go and come back.
        a.member.close();
        b.member.close();
        Server again = join("b");
        eventually(() -> again.member.seen().state().rollout() == null);
        assertThat(again.modes).isEmpty();
    }

    @ParameterizedTest
    @ValueSource(booleans = {true, false})
    void restoresTheLastAcceptedReleaseAndNeverOneOnTrial(boolean fromBackup) throws Exception {
        Server a = join("a");
        Server b = join("b");
        String node = "/graft-" + fleet + "/state";
        proposeCode(a, Duration.ZERO).get();
        try (CuratorFramework client =
                CuratorFrameworkFactory.newClient(zooKeeper.getConnectString(), new RetryNTimes(0, 0))) {
            client.start();
            byte[] backup = client.getData().forPath(node);
            proposeCode(a, Duration.ZERO).get();
            FutureTask<RolloutResult> trial = proposeCode(a, Duration.ofHours(1));
            eventually(() -> b.release.number() == 3);
            if (fromBackup) {
                client.setData().forPath(node, backup);
            } else {
                client.delete().forPath(node);
            }
            assertThatThrownBy(trial::get).hasMessageContaining("is not known here");
        }
        eventually(() -> b.release.number() == 2
                && b.member.problems().size() == 1
                && a.member.problems().size() == 1);
        assertThat(a.member.problems().get(0)).contains("ZooKeeper has lost data", "graft fleet rollback 2");
        assertThat(a.modes).filteredOn(Proposal.Mode.STRICT::equals).hasSize(2);

        assertThat(proposeCode(a, Duration.ZERO).get().change().number()).isEqualTo(4);
        eventually(() -> a.member.problems().isEmpty());
    }

    @Test
    void namesMemberThatNeverAnswers() throws Exception {
        Server a = join("a");
        join("b");
        a.verdict = new CompletableFuture<>();
        assertThat(propose(a, new RolloutSettings(25, Duration.ZERO, Duration.ofMillis(200), 2))
                        .reason())
                .startsWith("a: it did not answer");
        a.verdict.complete("");
    }

    @Test
    void newMemberThatRefusesTriesAgainByItself() throws Exception {
        Server a = join("a");
        join("b");
        propose(a, BRISK);
        Server c = new Server();
        c.verdict = CompletableFuture.completedFuture("not yet");
        join("c", zooKeeper.getConnectString(), c);
        FleetClient client = new FleetClient(a.member);
        eventually(() ->
                client.reports().get("c").answerTo(client.state().taskOf("c")).isPresent());
        assertThat(c.release.number()).isZero();
        assertThat(c.member.problems())
                .containsExactly(
                        "this member is behind its fleet: it runs revision 0, and the fleet's is 1\n  not yet");
        assertThat(c.member.hasCaughtUp()).isFalse();
        c.verdict = CompletableFuture.completedFuture("");
        eventually(() -> c.member.hasCaughtUp() && c.member.problems().isEmpty());
        assertThat(c.release.number()).isOne();
    }

    @Test
    void refusesReleaseThatWouldNotFitInANode() throws Exception {
        FleetClient client = new FleetClient(join("a").member);
        Map<String, String> files = new HashMap<>();
        for (int i = 0; i < 4000; i++) {
            files.put("pid" + i + ".ini", "0".repeat(64));
        }
        Release release = new Release(0, Map.of(), files, Map.of(), Map.of());
        assertThatThrownBy(() ->
                        client.propose(client.change(release, "", "", "", BRISK, false), () -> {}, rollout -> true))
                .hasMessageContaining("over its limit of 256 KB");
    }
}
