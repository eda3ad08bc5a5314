package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.util.ArrayList;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.TreeMap;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class DeliveryIT extends EndToEnd {
    private void serveAllKinds() throws IOException {
        graft.drop(Jar.plain("1.0.0"));
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.drop(Jar.of("declared", "1.0.0").with("Graft-Swap", "overlap"));
        graft.drop(Jar.of("tools", "1.0.0"));
        graft.write("config/graft.ini", "start-timeout = 2s\n");
        graft.write("config/plain.ini", "a = 1\n[db]\nhost = x\nhost = y\n");
        graft.write("config/plain.pool~east.yaml", "size: 1\n");
        graft.write("config/tuned.ini", "level = 2\n");
        graft.write("config/declared.ini", "size = 3\n");
        graft.serve();
    }

    private List<String> deliveries() throws IOException {
        return graft.trace().stream()
                .filter(line -> !line.matches(".* (start|stop|activate|visits \\d+)"))
                .toList();
    }

    @Test
    void tellsEachKindOfReceiverOnceAtStartAndOncePerChangeOfItsOwn() throws Exception {
        serveAllKinds();
        List<String> atStart = List.of(
                "plain 1.0.0 updated {a=1, db.host=[x, y]}",
                "plain 1.0.0 factory plain.pool~east {size=1}",
                "tuned 1.0.0 apply level 2 calm",
                "declared 1.0.0 activate {size=3}");
        assertThat(deliveries()).containsExactlyInAnyOrderElementsOf(atStart);
        graft.restart();
        assertThat(deliveries()).containsExactlyInAnyOrderElementsOf(atStart);

        String[][] edits = {
            {"plain.ini", "a = 2", "plain 1.0.0 updated {a=2}"},
            {"plain.pool~east.yaml", "size: 2", "plain 1.0.0 factory plain.pool~east {size=2}"},
            {"tuned.ini", "order = brisk", "tuned 1.0.0 apply level 1 brisk"},
            {"declared.ini", "size = 4", "declared 1.0.0 modified {size=4}"}
        };
        for (String[] edit : edits) {
            graft.write("config/" + edit[0], edit[1]);
            graft.ok("reload");
            graft.write("config/" + edit[0], "# only a comment is new\n" + edit[1]);
            graft.ok("reload");
            assertThat(deliveries()).containsExactly(edit[2]);
        }
        for (String[] edit : edits) {
            graft.delete("config/" + edit[0]);
        }
        graft.ok("reload");
        assertThat(deliveries())
                .containsExactlyInAnyOrder(
                        "plain 1.0.0 updated null",
                        "plain 1.0.0 factory plain.pool~east deleted",
                        "tuned 1.0.0 apply level 1 calm",
                        "declared 1.0.0 modified {}");
    }

    @Test
    void tellsOfAnEditMadeWhileStoppedWithoutFirstTellingTheOldValue() throws Exception {
        serveAllKinds();
        graft.stop();
        graft.trace();
        graft.write("config/tuned.ini", "level = 5\n");
        graft.serve();
        assertThat(deliveries())
                .filteredOn(line -> line.startsWith("tuned"))
                .containsExactly("tuned 1.0.0 apply level 5 calm");
        assertThat(graft.ok("history").lines()).last().asString().endsWith("tuned/level");
    }

    @ParameterizedTest
    @CsvSource({
        "tuned,throw,told to throw",
        "plain,throw,told to throw",
        "declared,throw,told to throw",
        "tuned,hang,hangForever",
        "plain,hang,hangForever",
        "declared,hang,hangForever"
    })
    void takesEveryPidBackWhenOneReceiverRefuses(String refuser, String order, String cause) throws Exception {
        serveAllKinds();
        Map<String, String> files =
                new TreeMap<>(Map.of("tuned", "level = 7\n", "plain", "a = 7\n", "declared", "size = 7\n"));
        files.merge(refuser, "order = " + order + "\n", String::concat);
        List<String> paths = new ArrayList<>();
        for (String pid : files.keySet()) {
            paths.add(graft.outside(pid + ".ini", files.get(pid)));
        }
        assertThat(graft.fails("apply", paths.toArray(String[]::new)))
                .contains(refuser + " 1.0.0 refuses the settings of " + refuser, cause);

        Map<String, String> last = new HashMap<>();
        Graft.eventually(() -> {
            deliveries().stream()
                    .filter(line -> !line.contains("factory"))
                    .forEach(line -> last.put(line.substring(0, line.indexOf(' ')), line));
            assertThat(last.values()).noneMatch(line -> line.contains("7"));
        });
        assertThat(graft.ok("run write", "plain")).isEqualTo("{a=1, db.host=[x, y]}");
        assertThat(graft.revision()).isEqualTo(1);
        graft.ok("config set", "tuned", "level", "8");
        graft.ok("config set", "plain", "a", "8");
        assertThat(deliveries())
                .containsExactly("tuned 1.0.0 apply level 8 calm", "plain 1.0.0 updated {a=8, db.host=[x, y]}");
    }

    @Test
    void startsANewVersionOnTheNewSettingsWhichTheOldNeverSees() throws Exception {
        serveAllKinds();
        graft.trace();
        graft.ok(
                "apply",
                graft.outside(Jar.plain("2.0.0")),
                graft.outside("plain.ini", "fresh = 1\n"),
                graft.outside(Jar.of("declared", "2.0.0").with("Graft-Swap", "overlap")),
                graft.outside("declared.ini", "size = 9\n"));
        assertThat(deliveries())
                .containsExactlyInAnyOrder(
                        "plain 2.0.0 updated {fresh=1}",
                        "plain 2.0.0 factory plain.pool~east {size=1}",
                        "declared 2.0.0 activate {size=9}");
    }

    @Test
    void tellsNoLiveReceiverOfAChangeThatFailsItsCheck() throws Exception {
        serveAllKinds();
        graft.trace();
        graft.fails(
                "apply",
                graft.outside(Jar.of("shout", "1.0.0")),
                graft.outside("shout.ini", "mark = x\n"),
                graft.outside("plain.ini", "a = 7\n"),
                graft.outside("declared.ini", "size = 7\n"),
                graft.outside("plain.pool~west.ini", "a = 7\n"));
        graft.ok("config set", "declared", "size", "5");
        assertThat(deliveries()).containsExactly("declared 1.0.0 modified {size=5}");
    }

    @Test
    void followsACommandThatComesAndGoesWithItsComponentsSettings() throws Exception {
        graft.drop(Jar.of("rebuilt", "1.0.0"));
        graft.serve();
        assertThat(graft.ok("plugin show", "rebuilt")).contains("it needs the settings rebuilt.settings");
        graft.ok("config set", "rebuilt.settings", "size", "1");
        try (Load load = new Load(4, () -> assertThat(graft.ok("run rebuilt")).startsWith("size"))) {
            for (int size = 2; size < 20; size++) {
                graft.ok("config set", "rebuilt.settings", "size", Integer.toString(size));
                assertThat(graft.fails("config set", "rebuilt.settings", "order", "throw"))
                        .contains("told to throw");
                assertThat(graft.ok("run rebuilt")).isEqualTo("size " + size);
            }
            assertThat(load.calls()).isPositive();
        }
    }

    @Test
    void keepsWhatABundleWritesWithItsTypeAndRevertsWhatIsRejected() throws Exception {
        serveAllKinds();
        graft.ok("run write", "plain", "--put", "b=5", "--drop", "a");
        graft.awaitTrace("plain 1.0.0 updated {b=Integer:5, db.host=[x, y]}");
        graft.ok("run write", "plain.pool", "--factory", "--put", "size=6");
        graft.ok("run write", "declared", "--put", "size=6");
        graft.awaitTrace("declared 1.0.0 modified {size=Integer:6}");
        graft.ok("run write", "tuned", "--put", "level=0");
        Graft.eventually(
                () -> assertThat(graft.rejections()).singleElement().asString().contains("\"level\" must be"));
        assertThat(graft.ok("run write", "tuned")).isEqualTo("{level=2}");
        assertThat(deliveries()).isEmpty();
        assertThat(graft.ok("history")).containsPattern("Config Admin +plain/a, plain/b");

        graft.restart();
        assertThat(deliveries())
                .contains("plain 1.0.0 updated {b=Integer:5, db.host=[x, y]}")
                .anyMatch(line -> line.matches(".*factory plain.pool\\..* \\{size=Integer:6}"));
        graft.ok("run write", "declared", "--delete");
        graft.awaitTrace("declared 1.0.0 modified {}");
        graft.ok("config unset", "declared", "size");
        graft.awaitTrace("declared 1.0.0 modified {size=3}");
    }

    @Test
    void keepsAWriteThroughAKillAndARollbackAndSaysWhoMadeIt() throws Exception {
        serveAllKinds();
        graft.ok("config set", "tuned", "level", "5");
        graft.ok("run write", "plain", "--put", "a=5");
        graft.server.process().destroyForcibly().onExit().join();
        graft.serve();
        assertThat(graft.ok("rollback")).endsWith("is live: tuned/level");
        assertThat(graft.ok("config explain", "plain", "a"))
                .startsWith("a = 5  (Config Admin) written by tools")
                .contains("overrides 1");
        assertThat(graft.ok("history")).containsPattern("(?m)^written .* plain/a \\(written by tools\\)");
    }

    @Test
    void givesATargetedFileOnlyToItsBundle() throws Exception {
        serveAllKinds();
        graft.trace();
        graft.write("config/plain|other.ini", "a = 2\n");
        graft.write("config/plain|plain.ini", "a = 3\n");
        graft.ok("reload");
        assertThat(graft.fails("config set", "plain|plain", "order", "throw")).contains("told to throw");
        graft.delete("config/plain|plain.ini");
        graft.ok("reload");
        assertThat(deliveries())
                .map(line -> line.replace("plain 1.0.0 updated ", ""))
                .containsExactly("{a=3}", "{a=3, order=throw}", "{a=3}", "{a=1, db.host=[x, y]}");
    }

    @Test
    void checksTypesAndWarnsOfTyposByMetatype() throws Exception {
        serveAllKinds();
        assertThat(graft.fails("config set", "declared", "size", "10"))
                .contains("\"size\" must be a whole number in the declared range, not \"10\"");
        assertThat(graft.cli("config", "set", "declared", "sise", "2").fails(0))
                .contains("does not declare the key \"sise\"; did you mean \"size\"?");
        assertThat(graft.cli("config", "set", "tunde", "level", "2").fails(0))
                .contains("no running plugin uses the PID \"tunde\"; did you mean \"tuned\"?");
    }

    @Test
    void readsAFolderOfKarafs() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.write("config/plain.cfg", "base = /srv\nlogs = ${base}/logs\\\n   /today\n");
        graft.write("config/plain.pool-east.cfg", "size : 4\n");
        graft.serve();
        assertThat(deliveries())
                .containsExactlyInAnyOrder(
                        "plain 1.0.0 updated {base=/srv, logs=/srv/logs/today}",
                        "plain 1.0.0 factory plain.pool~east {size=4}");
        assertThat(graft.ok("status")).hasLineCount(1);
        graft.write("config/plain.ini", "a = 1\n");
        assertThat(graft.fails("reload"))
                .contains("config/plain.ini: the settings of plain are also in config/plain.cfg");
    }

    @Test
    void leavesAComponentAloneWhoseSuccessorIsRejectedWithItsSettings() throws Exception {
        serveAllKinds();
        graft.trace();
        graft.fails(
                "apply",
                graft.outside(Jar.of("declared", "2.0.0").with("Graft-Swap", "overlap")),
                graft.outside("declared.ini", "size = 9\n"),
                graft.outside("tuned.ini", "order = throw\n"));
        assertThat(deliveries())
                .contains("declared 2.0.0 activate {size=9}")
                .noneMatch(line -> line.startsWith("declared 1.0.0"));
    }
}
