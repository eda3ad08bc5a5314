package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.json.JsonObject;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import java.util.TreeMap;
import java.util.concurrent.ConcurrentHashMap;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

/** Plays random good and bad changes under load, and after each compares the server with a model of it. */
class ModelIT extends EndToEnd {
    private static final int STEPS = Integer.getInteger("graft.steps", 70);

    /** What is live. A version of 0 means that "styles" is not installed. */
    private record State(int shout, int styles, int tuned, int mark, boolean upper, int level) {
        boolean isSound() {
            return styles > 0 || !upper;
        }

        String shoutAnswer() {
            return "shout %d.0.0 mark %d %s"
                    .formatted(shout, mark, upper ? "styles " + styles + ".0.0 mark " + mark + " HI" : "hi");
        }

        String shoutFile() {
            return "mark = " + mark + (upper ? "\nstyle = upper\nstyle.upper.mark = " + mark : "") + "\n";
        }
    }

    private final List<State> revisions = new ArrayList<>(List.of(new State(1, 0, 1, 0, false, 1)));
    private final Map<Long, Set<String>> answers = new ConcurrentHashMap<>();
    private Random random;
    private int unique = 1;

    @ParameterizedTest
    @ValueSource(longs = {1, 2})
    void keepsItsPromisesThroughRandomChanges(long seed) throws Exception {
        random = new Random(seed + Long.getLong("graft.seed", 0));
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.write("config/shout.ini", live().shoutFile());
        graft.write("config/tuned.ini", "level = 1\n");
        graft.write("config/graft.ini", "keep-revisions = 100000\n");
        for (int half = 0; half < 2; half++) {
            graft.serve();
            assertAgrees("the start");
            try (Load load = new Load(4, () -> {
                JsonObject answer = graft.ask("run shout");
                assertThat(answer.text("detail")).isEmpty();
                answers.computeIfAbsent(answer.number("revision"), revision -> ConcurrentHashMap.newKeySet())
                        .add(answer.text("output").strip());
                graft.ok("run tuned-show");
            })) {
                for (int step = 0; step < STEPS / 2; step++) {
                    assertAgrees("step " + step + ": " + change());
                }
                assertThat(load.calls()).isPositive();
            }
            graft.server.process().destroyForcibly().waitFor();
        }
        answers.forEach((revision, seen) -> assertThat(seen)
                .containsExactly(revisions.get(revision.intValue() - 1).shoutAnswer()));
    }

    private State live() {
        return revisions.get(revisions.size() - 1);
    }

    private void assertAgrees(String after) throws Exception {
        assertThat(graft.revision()).as(after).isEqualTo(revisions.size());
        assertThat(graft.ok("run shout")).as(after).isEqualTo(live().shoutAnswer());
        assertThat(graft.ok("run tuned-show"))
                .as(after)
                .isEqualTo("tuned %d.0.0 level %d".formatted(live().tuned(), live().level()));
        assertThat(graft.ok("config get", "tuned")).as(after).isEqualTo("level = " + live().level());
    }

    private String change() throws Exception {
        State now = live();
        int next = ++unique;
        switch (random.nextInt(8)) {
            case 0 -> {
                int target = random.nextInt(revisions.size());
                State state = revisions.get(target);
                return expect(true, state, graft.ask("rollback", Integer.toString(target + 1)));
            }
            case 1 -> {
                State state = new State(now.shout(), 0, now.tuned(), now.mark(), now.upper(), now.level());
                return expect(now.styles() > 0 && state.isSound(), state, graft.ask("plugin remove", "styles"));
            }
            case 2 -> {
                // A watched jar that is bad stays where it is, and must hold up nothing that follows.
                boolean good = random.nextBoolean();
                graft.drop(Jar.of("tuned", next + ".0.0")
                        .with("Fault-activate", good ? "none" : "throw")
                        .with("Graft-Swap", mode()));
                return expect(
                        good,
                        new State(now.shout(), now.styles(), next, now.mark(), now.upper(), now.level()),
                        graft.ask("reload"));
            }
            default -> {
                return applySeveral(now, next);
            }
        }
    }

    private String applySeveral(State now, int next) throws Exception {
        State state = new State(
                random.nextBoolean() ? next : now.shout(),
                random.nextBoolean() ? next : now.styles(),
                random.nextBoolean() ? next : now.tuned(),
                next,
                random.nextBoolean(),
                next);
        int fault = random.nextInt(12);
        List<String> files = new ArrayList<>(List.of(
                graft.outside(
                        "shout.ini", state.shoutFile() + (fault == 0 ? "typo = 1\n" : fault == 1 ? "[open\n" : "")),
                graft.outside("tuned.ini", "level = " + next + (fault == 2 ? "\norder = throw\n" : "\n"))));
        Map<String, Integer> versions =
                new TreeMap<>(Map.of("shout", state.shout(), "styles", state.styles(), "tuned", state.tuned()));
        for (String plugin : versions.keySet()) {
            if (versions.get(plugin) == next) {
                files.add(graft.outside(Jar.of(plugin, next + ".0.0").with("Graft-Swap", mode())));
            }
        }
        if (fault == 3) {
            files.add(graft.outside(Jar.plain("1.0.0").with("Fault-start", "throw")));
        } else if (fault == 4) {
            files.add(graft.outside("text.jar", "no jar"));
        }
        return expect(fault > 4 && state.isSound(), state, graft.ask("apply", files.toArray(String[]::new)));
    }

    private String mode() {
        return random.nextInt(3) == 0 ? "restart" : "overlap";
    }

    private String expect(boolean accepted, State state, JsonObject answer) {
        assertThat(answer.text("detail").isEmpty()).as("%s: %s", state, answer).isEqualTo(accepted);
        if (accepted && !state.equals(live())) {
            revisions.add(state);
        }
        return answer.toString();
    }
}
