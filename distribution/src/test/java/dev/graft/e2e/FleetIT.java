package dev.graft.e2e;

import static dev.graft.e2e.Graft.eventually;
import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.settings.json.JsonObject;
import java.io.IOException;
import java.math.BigDecimal;
import java.nio.file.Files;
import java.nio.file.NoSuchFileException;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.HashSet;
import java.util.List;
import java.util.Set;
import java.util.concurrent.FutureTask;
import java.util.stream.Stream;
import org.apache.curator.framework.CuratorFramework;
import org.apache.zookeeper.KeeperException;
import org.apache.zookeeper.ZKUtil;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** The tests share one fleet, in any order. Each begins on the same content, and must end with all on one revision. */
class FleetIT {
    @RegisterExtension
    static final Fleet fleet = new Fleet();

    private static final Graft a = fleet.a;
    private static final Graft b = fleet.b;
    private static final Graft c = fleet.c;
    private static final String ROOT = "/graft-shop";
    private static int gates;

    @BeforeEach
    void beginOnTheSameContent() throws Exception {
        a.ok("fleet apply", a.outside(roam("2.0.0")), word(a, "base"), a.outside("gate.ini", ""));
    }

    @Test
    void aScheduleForOneMemberRunsOnceEachTimeAndNeverOnTwoAtOnce() throws Exception {
        Path runs = a.home.resolve("outside/runs");
        String ticker = Snippet.plugin("ticker", 1, """
                        Files.writeString(Path.of(word), "(", StandardOpenOption.CREATE, StandardOpenOption.APPEND);
                        Thread.sleep(30);
                        return Files.writeString(Path.of(word), ")", StandardOpenOption.APPEND);""").in(a);
        long start = System.currentTimeMillis();
        a.ok(
                "fleet apply",
                ticker,
                a.outside(
                        "graft.schedules.ini",
                        "[tick]\nrun = ticker \"" + runs + "\"\nevery = 200ms\nmembers = one\n"));
        eventually(() -> assertThat(runs).exists().content().hasSizeGreaterThan(20));
        a.ok("fleet rollback");
        String done = Files.readString(runs);
        assertThat(done).matches("(\\(\\))+\\(?");
        assertThat(done.length() / 2L).isLessThanOrEqualTo((System.currentTimeMillis() - start) / 200 + 1);
    }

    private static Jar roam(String version) {
        return Jar.of("roam", version);
    }

    private static String word(Graft member, String word) throws IOException {
        return member.outside("roam.ini", "word = " + word + "\n");
    }

    private static FutureTask<JsonObject> inBackground(Graft member, String verb, String... arguments) {
        FutureTask<JsonObject> answer = new FutureTask<>(() -> member.ask(verb, arguments));
        new Thread(answer).start();
        return answer;
    }

    /** Has a begin a rollout, which goes to b, a and c in turn, and returns when it is held at the given member. */
    private static FutureTask<JsonObject> holdAt(Graft held, String word) throws Exception {
        String gate = a.outside("gate.ini", "until = ${env:GRAFT_HOME}/outside/gate" + ++gates + "\n");
        for (Graft member : fleet.all) {
            if (!member.equals(held)) {
                open(member);
            }
        }
        FutureTask<JsonObject> answer = inBackground(a, "fleet apply", gate, word(a, word));
        eventually(() -> assertThat(Fleet.rollout(a).texts("batch")).containsExactly(fleet.name(held)));
        return answer;
    }

    private static void open(Graft member) throws IOException {
        member.outside("gate" + gates, "");
    }

    @Test
    void rollsOutToCanaryThenBatchesAndBack() throws Exception {
        long before = Fleet.status(a).number("revision");
        Run apply = c.cli("fleet", "apply", c.outside(roam("3.0.0")), word(c, "${env:FIXTURE_MEMBER}"));
        assertThat(apply.ok()).endsWith("is live on 3 members: roam 2.0.0 -> 3.0.0, roam.ini\n");

        for (Graft member : fleet.all) {
            assertThat(member.ok("run roam")).isEqualTo("3.0.0 " + fleet.name(member));
        }
        assertThat(Fleet.lastChange(b).members())
                .containsEntry("outcome", "accepted")
                .containsEntry("member", "c")
                .containsEntry("live", true);
        assertThat(b.ok("config explain", "roam")).contains("fleet:roam.ini");

        assertThat(b.ask("fleet rollback").object("result").flag("changed")).isTrue();
        fleet.assertAllAnswer("2.0.0 base");
        assertThat(Fleet.lastChange(a).text("origin")).isEqualTo("fleet rollback to " + before);
        assertThat(b.ok("fleet rollback", "" + before)).endsWith("nothing changed");

        assertThat(a.ok("fleet remove", "--dry-run", "roam")).endsWith("nothing was applied");
        fleet.assertAllAnswer("2.0.0 base");
        a.ok("fleet remove", "roam", "roam.ini");
        fleet.assertAllAnswer("1.0.0 none");
    }

    @Test
    void rejectsBadJarEverywhere() throws Exception {
        long own = b.revision();
        assertThat(a.fails("fleet apply", a.outside("torn.jar", "PK and no more")))
                .contains("was rejected", "is an incomplete or damaged jar");
        assertThat(a.fails("fleet apply", a.outside(roam("3.0.0").importing("com.example.absent")), word(a, "new")))
                .containsPattern("was rejected; revision \\d+ is still live\n  [abc]: roam 3.0.0")
                .contains("com.example.absent");
        fleet.assertAllAnswer("2.0.0 base");
        assertThat(b.revision()).isEqualTo(own);
    }

    @Test
    void rejectsWhatTheCanaryRefusesAtItsCheck() throws Exception {
        long own = b.revision();
        assertThat(a.fails(
                        "fleet apply",
                        a.outside(roam("3.0.0").with("Fault-on-a", "throw").with("Fault-on-b", "throw"))))
                .contains("was rejected", "b: roam 3.0.0 cannot start", "told to throw")
                .doesNotContain("a: ", "c: ");
        assertThat(b.revision()).isEqualTo(own);
        assertThat(a.fails("fleet rollback", "" + Fleet.lastChange(a).number("revision")))
                .contains("was never live");
    }

    @Test
    void undoesWhatFailsOnTheLastMember() throws Exception {
        long own = b.revision();

        Jar jar = roam("3.0.0").with("Fault-on-c", "throw");
        assertThat(a.fails("fleet apply", a.outside(jar), word(a, "new")))
                .contains("was undone", "c: roam 3.0.0 cannot start");
        fleet.assertAllAnswer("2.0.0 base");
        assertThat(b.revision()).as("the canary took it, and went back").isEqualTo(own + 2);
        assertThat(Fleet.lastChange(c).text("outcome")).isEqualTo("undone");
    }

    @Test
    void refusesSecondProposalAndStopsOnRequest() throws Exception {
        FutureTask<JsonObject> first = holdAt(c, "first");
        assertThat(Fleet.rollout(b).members())
                .containsEntry("canary", "b")
                .containsEntry("leader", "a")
                .containsEntry("phase", "rolling");
        assertThat(List.of(b.ok("run roam"), c.ok("run roam"))).containsExactly("2.0.0 first", "2.0.0 base");
        assertThat(b.fails("fleet apply", word(b, "second"))).contains("from a) is being rolled out");

        assertThat(c.ok("fleet status")).contains("goes live on c\n", "led by a: gate.ini, roam.ini");
        Run stop = b.cli("fleet", "rollback");
        eventually(() -> assertThat(stop.err()).contains("is being undone"));
        open(c);
        assertThat(stop.ok()).contains("is stopped");
        assertThat(first.get().text("detail")).contains("was undone", "it was stopped on b by owner");
        fleet.assertAllAnswer("2.0.0 base");
    }

    @Test
    void losesNoneOfProposalsMadeAtOnce() throws Exception {
        List<FutureTask<JsonObject>> answers = new ArrayList<>();
        for (Graft member : fleet.all) {
            answers.add(
                    inBackground(member, "fleet apply", member.outside("of-" + fleet.name(member) + ".ini", "k = v")));
        }
        List<String> accepted = new ArrayList<>(List.of("gate.ini", "roam.ini"));
        for (FutureTask<JsonObject> answer : answers) {
            if (answer.get().text("detail").isEmpty()) {
                accepted.add(answer.get().object("result").text("summary"));
            } else {
                assertThat(answer.get().text("detail")).containsPattern("is being rolled out|at the same moment");
            }
        }
        assertThat(Fleet.status(a).texts("files")).hasSizeGreaterThan(2).hasSameElementsAs(accepted);
        a.ok("fleet rollback", "0");
    }

    @Test
    void finishesRolloutOfLeaderThatIsKilled() throws Exception {
        FutureTask<JsonObject> orphan = holdAt(c, "orphan");
        fleet.kill(a);
        assertThatThrownBy(orphan::get).hasCauseInstanceOf(IOException.class);
        open(c);
        fleet.awaitMembers("b", "c");
        assertThat(Fleet.lastChange(b).members()).containsEntry("member", "a").containsEntry("outcome", "accepted");

        b.ok("fleet apply", b.outside(roam("3.0.0")));
        fleet.revive(a);
        fleet.awaitMembers("a", "b", "c");
        fleet.assertAllAnswer("3.0.0 orphan");
    }

    @Test
    void undoesRolloutWhoseCanaryLosesItsSessionAndCatchesThatUp() throws Exception {
        FutureTask<JsonObject> doomed = holdAt(b, "doomed");
        b.server.signal("STOP");
        try {
            assertThat(doomed.get().text("detail")).contains("was undone", "b: it left the fleet");
            assertThat(c.ok("fleet apply", c.outside(roam("3.0.0")))).contains("is live on 2 members");
        } finally {
            open(b);
            b.server.signal("CONT");
        }
        fleet.awaitMembers("a", "b", "c");
        fleet.assertAllAnswer("3.0.0 base");
    }

    @Test
    void servesAndRestartsWithoutQuorum() throws Exception {
        fleet.ensemble.loseQuorum();
        try {
            eventually(() -> assertThat(Fleet.status(a).flag("connected")).isFalse());
            assertThat(a.fails("fleet apply", word(a, "never")))
                    .contains("cannot be changed now", "cannot be reached, or has no quorum");
            c.ok("config set", "fleet", "ready-when-caught-up", "true");
            fleet.kill(c);
            fleet.revive(c);
            assertThat(c.http("GET", "/readyz", "").body()).contains("has not caught up");
            fleet.assertAllAnswer("2.0.0 base");
        } finally {
            fleet.ensemble.regainQuorum();
        }
        // Only a member that has joined anew can tell that it is connected.
        fleet.awaitMembers("a", "b", "c");
        c.ok("fleet apply", word(c, "again"));
        assertThat(c.http("GET", "/readyz", "").status()).isEqualTo(200);
        fleet.assertAllAnswer("2.0.0 again");
    }

    @Test
    void showsOverridesAndMendsLocalRollback() throws Exception {
        b.ok("config set", "roam", "word", "mine");
        b.ok("plugin install", b.outside(roam("9.0.0")));
        eventually(() -> assertThat(Fleet.status(a).objects("members").get(1).texts("overrides"))
                .containsExactly("roam is replaced by 9.0.0", "roam/word is set"));
        a.ok("fleet apply", word(a, "ours"));
        assertThat(b.ok("run roam")).isEqualTo("9.0.0 mine");
        b.ok("config unset", "roam", "word");
        a.ok("fleet apply", a.outside(roam("3.0.0")));
        fleet.assertAllAnswer("3.0.0 ours");

        c.ok("rollback");
        c.awaitAnswer("run roam", "3.0.0 ours");
    }

    @Test
    void leavesWithItsPluginAndCatchesUpAsNewMember() throws Exception {
        c.ok("plugin remove", "fleet");
        assertThat(c.fails("fleet status")).contains("graft plugin install extras/fleet");
        assertThat(c.ok("run roam")).isEqualTo("2.0.0 none");
        fleet.awaitMembers("a", "b");
        b.ok("fleet apply", b.outside(roam("4.0.0")), word(b, "later"));
        c.ok("plugin install", Archive.ROOT.resolve("extras/fleet").toString());
        c.awaitAnswer("run roam", "4.0.0 later");
        // A watched jar lies below the fleet's.
        c.drop(roam("1.0.0").with("Rebuilt", "yes"));
        c.ok("reload");
        fleet.assertAllAnswer("4.0.0 later");
    }

    @Test
    void keepsMembershipAndTrustOutOfTheFleetsHands() throws Exception {
        assertThat(a.fails("fleet apply", a.outside("fleet.ini", "name = other\n")))
                .contains("fleet.ini is each member's own");
        assertThat(a.fails("fleet apply", Archive.ROOT.resolve("extras/fleet").toString()))
                .contains("the plugin fleet is each member's own");
        assertThat(a.fails("fleet apply", a.outside("profiles/later/graft.yaml", "Trust_Store: old.pem\n")))
                .contains("\"Trust_Store\" is each member's own");

        a.ok("fleet apply", a.outside("numbers.ini", "copies = 2\n"), a.outside("graft.ini", "max-calls = 99\n"));
        assertThat(b.ok("config get", "graft", "max-calls")).isEqualTo("99");
        c.ok("config set", "fleet", "rollout.copies", "${ref:numbers/copies}");
        assertThat(a.fails("fleet apply", a.outside("numbers.ini", "copies = 4\n")))
                .contains("c: it would change this member's own settings of fleet");
        c.ok("config set", "fleet", "rollout.copies", "4");
        assertThat(c.fails("fleet remove", "numbers.ini")).contains("must be on 4 members", "has only 3");
        c.ok("config unset", "fleet", "rollout.copies");
        c.ok("fleet remove", "numbers.ini", "graft.ini");
    }

    @Test
    void showsNoSecretAndKeepsContentOutOfZooKeeper() throws Exception {
        String large = "# " + "x".repeat(2 << 20) + "\n";
        String seen = a.ok("fleet apply", a.outside("roam.ini", large + "word = plain-word\ncode = first-secret\n"))
                + a.fails("fleet apply", a.outside("roam.ini", "word = tell\ncode = second-secret\n"));
        assertThat(seen).contains("cannot log in with ******");
        fleet.assertAllAnswer("2.0.0 plain-word");
        StringBuilder nodes = new StringBuilder();
        try (CuratorFramework client = fleet.ensemble.client("graft:" + Fleet.PASSWORD)) {
            client.blockUntilConnected();
            for (String path : ZKUtil.listSubTreeBFS(client.getZookeeperClient().getZooKeeper(), ROOT)) {
                nodes.append(new String(client.getData().forPath(path), UTF_8));
            }
        }
        assertThat(nodes).contains("roam.ini").doesNotContain("plain-word");
        for (Graft member : fleet.all) {
            seen += member.server.err() + member.ask("config explain", "roam") + member.ask("config get", "fleet");
            for (String verb : List.of("fleet status", "fleet history", "history", "diff", "status")) {
                seen += member.ask(verb);
            }
        }
        assertThat(seen + nodes).doesNotContain("first-secret", "second-secret", Fleet.PASSWORD);
    }

    @Test
    void letsNoStrangerInAndServesOnAfterMistakes() throws Exception {
        try (CuratorFramework stranger = fleet.ensemble.client("")) {
            assertThatThrownBy(() -> stranger.getData().forPath(ROOT + "/state"))
                    .isInstanceOf(KeeperException.NoAuthException.class);
            assertThatThrownBy(() -> stranger.setData().forPath(ROOT + "/members/a"))
                    .isInstanceOf(KeeperException.NoAuthException.class);
            assertThatThrownBy(() -> stranger.create().forPath(ROOT + "/members/d"))
                    .isInstanceOf(KeeperException.NoAuthException.class);
            stranger.create().forPath("/graft-open");
        }
        for (List<String> mistake : List.of(
                List.of("password", "a-wrong-one", "refuses this member"),
                List.of("name", "open", "/graft-open is open to anyone"),
                List.of("member", "a", "the name a is taken"))) {
            c.ok("config set", "fleet", mistake.get(0), mistake.get(1));
            eventually(() -> assertThat(Fleet.status(c).text("problem")).contains(mistake.get(2)));
            assertThat(c.ok("status")).startsWith("degraded").contains("cut off from its fleet", mistake.get(2));
            fleet.assertAllAnswer("2.0.0 base");
            c.ok("config unset", "fleet", mistake.get(0));
        }
        c.ok("config set", "fleet", "name", "shpo");
        eventually(() -> assertThat(Fleet.status(c).flag("connected")).isTrue());
        assertThat(c.fails("fleet apply", word(c, "alone"))).contains("revision 0 is still live", "has only 1");
        fleet.assertAllAnswer("2.0.0 base");
        c.ok("config unset", "fleet", "name");
    }

    @Test
    void restoresWhatZooKeeperHasLost() throws Exception {
        long revision = Fleet.status(a).number("revision");
        long own = b.revision();
        try (CuratorFramework client = fleet.ensemble.client("graft:" + Fleet.PASSWORD)) {
            client.delete().forPath(ROOT + "/state");
        }
        eventually(() -> assertThat(Fleet.status(a).members())
                .containsEntry("connected", true)
                .containsEntry("revision", BigDecimal.valueOf(revision)));
        assertThat(b.revision()).isEqualTo(own);
        assertThat(a.ok("status")).startsWith("degraded").contains("graft fleet rollback " + revision);
        assertThat(a.fails("fleet rollback", "" + revision, "--if-revision", "0"))
                .contains("--if-revision");
        a.ok("fleet rollback", "" + revision, "--if-revision", "" + revision);
        eventually(() -> assertThat(a.ok("status")).startsWith("ready"));
        a.ok("fleet apply", word(a, "restored"));
        fleet.assertAllAnswer("2.0.0 restored");
    }

    @Test
    void listensOnLoopbackAlone() throws Exception {
        String loopback = "(0{16}FFFF0000)?0100007F:.*";
        assertThat(listeners(ProcessHandle.current().pid()))
                .as("the client, quorum and election ports of ZooKeeper")
                .hasSizeGreaterThanOrEqualTo(7)
                .allMatch(address -> address.matches(loopback));
        assertThat(listeners(a.server.process().pid())).hasSize(2).allMatch(address -> address.matches(loopback));
    }

    /** Returns the addresses that a process listens on, as Linux writes them. */
    private static List<String> listeners(long pid) throws IOException {
        Path process = Path.of("/proc/" + pid);
        Set<String> open = new HashSet<>();
        try (Stream<Path> files = Files.list(process.resolve("fd"))) {
            for (Path file : files.toList()) {
                try {
                    open.add(Files.readSymbolicLink(file).toString());
                } catch (NoSuchFileException closedMeanwhile) {
                    // A listener would have stayed.
                }
            }
        }
        List<String> rows = new ArrayList<>();
        for (Path table : List.of(process.resolve("net/tcp"), process.resolve("net/tcp6"))) {
            rows.addAll(Files.exists(table) ? Files.readAllLines(table) : List.of());
        }
        return rows.stream()
                .map(row -> row.strip().split(" +", -1))
                .filter(cells -> cells[3].equals("0A") && open.contains("socket:[" + cells[9] + "]"))
                .map(cells -> cells[1])
                .toList();
    }
}
