package dev.graft.runtime.differential;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.Proposal;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.LongStream;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.MethodSource;
import org.osgi.service.cm.ReadOnlyConfigurationException;

/**
 * Does the same random things on a bare Felix and on Graft, and compares all that the bundles observe.
 * {@code -Dgraft.seeds=500} runs many, and {@code -Dgraft.seed} names the first.
 */
class DifferentialTest {
    private static final int STEPS = 80;

    static LongStream seeds() {
        long first = Long.getLong("graft.seed", 1);
        // These two uninstall and install a bundle right after a swap, while its retired version is still there.
        return LongStream.concat(
                        LongStream.range(first, first + Integer.getInteger("graft.seeds", 6)), LongStream.of(53, 97))
                .distinct();
    }

    @ParameterizedTest
    @MethodSource("seeds")
    void bundlesObserveTheSameAsOnABareFelix(long seed, @TempDir Path folder) throws Exception {
        try (FelixHost felix = new FelixHost(folder.resolve("felix"));
                GraftHost graft = new GraftHost(Files.createDirectory(folder.resolve("graft")))) {
            for (Host host : List.of(felix, graft)) {
                host.open();
                for (String name : List.of("manager", "b", "a", "c")) {
                    host.deploy(name, Observer.jar(name, 1));
                }
                host.settle();
                Observer.notes(host == graft).clear();
            }
            Operations operations = new Operations(seed);
            StringBuilder story = new StringBuilder("seed " + seed);
            for (int step = 0; step < STEPS; step++) {
                Operations.Operation operation = operations.next();
                story.append("\n").append(operation.words());
                Map<String, List<String>> expected = observe(felix, operation);
                Map<String, List<String>> actual = observe(graft, operation);
                assertThat(without(actual, expected)).as("%s", story).isEqualTo(without(expected, actual));
            }
            graft.propose(Proposal.Mode.STRICT, draft -> {});
            assertThat(graft.server().health().problems())
                    .as("%s", story)
                    .allMatch(problem -> problem.contains("its start level is"));
            assertThat(graft.server().rejections().list()).as("%s", story).isEmpty();
        }
    }

    private static Map<String, List<String>> without(Map<String, List<String>> seen, Map<String, List<String>> other) {
        Map<String, List<String>> rest = new TreeMap<>(seen);
        rest.entrySet().removeAll(other.entrySet());
        return rest;
    }

    private static Map<String, List<String>> observe(Host host, Operations.Operation operation) throws Exception {
        Map<String, Long> before = host.changeCounts();
        Object result;
        try {
            result = operation.action().on(host);
        } catch (ReadOnlyConfigurationException refused) {
            result = "read-only";
        }
        host.settle();
        Map<String, List<String>> seen = host.observe();
        Observer.notes(host instanceof GraftHost).clear();
        seen.put("result", List.of(String.valueOf(result)));
        // At a restart Felix raises the count of a configuration that was moved or locked. Graft must not.
        boolean drifts = host instanceof FelixHost && operation.words().equals("restart");
        host.changeCounts().forEach((pid, count) -> {
            if (before.containsKey(pid)) {
                seen.put(
                        "change count " + pid,
                        List.of("rose by " + (drifts && !pid.equals("own") ? 0 : count - before.get(pid))));
            }
        });
        return seen;
    }
}
