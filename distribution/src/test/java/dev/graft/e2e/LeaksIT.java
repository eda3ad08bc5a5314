package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import dev.graft.settings.json.JsonObject;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

class LeaksIT extends EndToEnd {
    private static final int SWAPS = 1000;

    private long bundles;

    static List<String> openFiles(Graft graft) throws IOException {
        Path folder = Path.of("/proc/" + graft.server.process().pid() + "/fd");
        assumeTrue(Files.isDirectory(folder), "open files are counted through /proc");
        List<String> files = new ArrayList<>();
        for (File link : folder.toFile().listFiles()) {
            files.add(link.getCanonicalPath());
        }
        return files;
    }

    private Map<String, Long> swapAndMeasure(int from, int to) throws Exception {
        for (int number = from; number < to; number++) {
            String version = "2.0." + number;
            Jar jar = number % 4 == 0
                    ? Jar.of("shout", version)
                    : number % 4 == 1
                            ? Jar.of("tuned", version)
                            : number % 4 == 2 ? Jar.plain(version) : Jar.of("declared", version);
            graft.ok("plugin install", graft.outside(jar));
            graft.ok("run shout", "--style", "upper");
            graft.ok("run tuned-show");
            if (number % 50 == 0) {
                graft.fails(
                        "plugin install", graft.outside(Jar.of("tuned", "9.0.0").with("Fault-activate", "throw")));
            }
        }
        Graft.eventually(
                () -> assertThat(graft.ask("run gauge").object("result").number("bundles"))
                        .isEqualTo(bundles));
        JsonObject gauge = graft.ask("run gauge").object("result");
        return new TreeMap<>(Map.of(
                "classes",
                gauge.number("classes"),
                "threads",
                gauge.number("threads"),
                "heap",
                gauge.number("heap"),
                "files",
                (long) openFiles(graft).size(),
                "disk",
                size(graft.home.resolve("data").toFile())));
    }

    /** Leaves out the log and the list of rejections, which grow up to limits of their own. */
    private static long size(File file) {
        File[] below = file.listFiles((folder, name) -> !name.equals("logs") && !name.equals("rejections.json"));
        return below == null
                ? file.length()
                : Stream.of(below).mapToLong(LeaksIT::size).sum();
    }

    @Test
    void staysFlatOverAThousandSwaps() throws Exception {
        for (String fixture : List.of("shout", "styles", "tuned", "declared", "tools")) {
            graft.drop(Jar.of(fixture, "1.0.0"));
        }
        graft.drop(Jar.plain("1.0.0"));
        graft.environment.merge("GRAFT_JAVA_OPTS", " -XX:MarkSweepAlwaysCompactCount=1", String::concat);
        graft.serve();
        graft.restart();
        bundles = graft.ask("run gauge").object("result").number("bundles");
        Map<String, Long> warm = swapAndMeasure(0, 200);
        Map<String, Long> after = swapAndMeasure(200, 200 + SWAPS);
        System.out.println("after 200 swaps: " + warm + "; after " + SWAPS + " more: " + after);
        // The slack is for thread pools and caches. A leak in every swap would add at least a thousand of something.
        Map.of("classes", 150L, "threads", 10L, "files", 4L, "heap", 1_000_000L, "disk", 20_000L)
                .forEach((measure, slack) ->
                        assertThat(after.get(measure)).as(measure).isLessThan(warm.get(measure) + slack));
        assertThat(graft.ask("status").object("result").objects("leaks")).isEmpty();
    }

    @Test
    void namesARetiredVersionThatStaysInMemoryAndItsThread() throws Exception {
        graft.drop(Jar.plain("1.0.0").with("Leak", "yes"));
        graft.serve();
        graft.ok("plugin install", graft.outside(Jar.plain("2.0.0")));
        Graft.eventually(() -> assertThat(graft.ok("status"))
                .endsWith("still in memory:\n  plain 1.0.0, with the threads forgotten worker"));
    }

    @Test
    void passesOnAThreadThatIsLeftOnceAndNamesOneThatIsLeftAgain() throws Exception {
        graft.serve();
        String library = Snippet.library("pools", "1.0.0")
                .type(
                        "Pools",
                        "class Pools { public static void start() { java.util.concurrent.Executors.newFixedThreadPool(1).execute(Thread::yield); } }")
                .in(graft);
        graft.ok("plugin install", library);
        for (int version = 1; version <= 3; version++) {
            Snippet plugin = Snippet.plugin("idle", version, "return 0;")
                    .against(library)
                    .starting("pools.Pools.start();");
            graft.ok("plugin install", plugin.in(graft));
        }
        Graft.eventually(() -> assertThat(graft.ok("status"))
                .containsPattern("still in memory:\n  idle 2.0.0, with the threads pool-\\d+-thread-1$"));
    }
}
