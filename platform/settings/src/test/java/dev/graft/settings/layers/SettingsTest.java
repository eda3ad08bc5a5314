package dev.graft.settings.layers;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.Layers;
import dev.graft.settings.tree.Problem;
import java.util.List;
import org.junit.jupiter.api.Test;

class SettingsTest {
    private final Folder folder = new Folder();

    @Test
    void laterLayersWin() {
        folder.file("profiles/city/a.ini", "k = 4")
                .file("profiles/off/a.ini", "k = 0")
                .file("profiles/linux/a.yml", "K: 3")
                .file("a.keys/k", "2\n")
                .file("a.ini", "k = 1")
                .assign("k", Assignment.TEXT, "5");
        assertThat(Layers.show(folder.next().of("a").find("K")))
                .isEqualTo("k=5 (config set) over 4 (config/profiles/city/a.ini)"
                        + " over 3 (config/profiles/linux/a.yml) over 2 (config/a.keys/k) over 1 (config/a.ini)");
        assertThat(folder.next().knownProfiles()).containsExactly("city", "linux", "off");
    }

    @Test
    void fleetLiesAboveProfilesAndBelowWhatIsSet() {
        folder.file("fleet:profiles/city/a.ini", "k = 4")
                .file("fleet:a.ini", "k = 3")
                .file("profiles/city/a.ini", "k = 2")
                .file("a.ini", "k = 1")
                .assign("k", Assignment.TEXT, "5")
                .gives("k=5");
        assertThat(Layers.show(folder.next().of("a").find("k")))
                .isEqualTo("k=5 (config set) over 4 (fleet:profiles/city/a.ini) over 3 (fleet:a.ini)"
                        + " over 2 (config/profiles/city/a.ini) over 1 (config/a.ini)");
    }

    @Test
    void emptyKeyFileIsTrue() {
        folder.file("a.keys/db.fast", "").gives("db.fast=true");
    }

    @Test
    void mapsMergeAndListsReplace() {
        folder.file("a.yaml", "{m: {x: 1}, l: [1, 2], s: [{h: a}, {h: b}]}")
                .file("profiles/city/a.yaml", "{m: {y: 2}, l: [3], s: [{p: 1}]}")
                .gives("m.x=1", "m.y=2", "l=[3]", "s.0.p=1");
    }

    @Test
    void repeatsAreLists() {
        folder.file("a.ini", "k = 1\nk = 2\n[s]\nh = a\n[s]\nh = b").gives("k=[1, 2]", "s.0.h=a", "s.1.h=b");
    }

    @Test
    void nullTakesBackAWholeSection() {
        folder.file("a.yaml", "{db: {h: a}, dbx: 1}")
                .file("profiles/city/a.yaml", "db: ~")
                .gives("dbx=1");
    }

    @Test
    void nullTakesNothingFromItsOwnLayer() {
        folder.file("a.yaml", "{db: {h: ~}, db.h: a}").gives("db.h=a");
    }

    @Test
    void keyThatABundleRemovesLeavesThoseBelowIt() {
        folder.file("a.cfg", "log = 1\nlog.level = 2")
                .assign("log", Assignment.REMOVED)
                .gives("log.level=2");
    }

    @Test
    void twoKeysDoNotOverrideTheSameOne() {
        folder.file("a.ini", "ab = 1")
                .file("profiles/city/a.ini", "a-b = 2\na_b = 3")
                .gives("ab=2", "a_b=3");
    }

    @Test
    void refusesKeysThatDifferOnlyInCase() {
        folder.file("a.ini", "k = 1\nK = 2")
                .refuses("\"K\" differs only in case from \"k\" (config/a.ini, line 1); keep one");
    }

    @Test
    void refusesTwoFilesInOneLayer() {
        folder.file("a.ini", "")
                .file("a.yaml", "")
                .refuses("the settings of a are also in config/a.ini; keep one of the two files");
    }

    @Test
    void worksOutOnlyWhatChanged() {
        Effective untouched =
                folder.file("a.ini", "k = 1").file("b.ini", "k = 1").next().of("b");
        Settings next = folder.file("a.ini", "[open").next();
        assertThat(next.changed()).containsExactly("a");
        assertThat(next.of("a").problems()).hasSize(1);
        assertThat(next.of("b")).isSameAs(untouched);
    }

    @Test
    void readsFileNames() {
        assertThat(Slot.of("profiles/p/a.b~c.YML")).contains(new Slot("p", "a.b~c", "", false, ""));
        assertThat(Slot.of("a.keys/db.ini")).contains(new Slot("", "a", "db.ini", false, ""));
        assertThat(List.of("a.txt", "x/a.ini", "a.keys/..data", "../a.ini"))
                .allMatch(path -> Slot.of(path).isEmpty());
        assertThat(List.of(".a.ini.swp", "a.ini~", "4913", "a.ini___jb_tmp___")).allMatch(Slot::isEditors);
        assertThat(folder.file("a-b-c.cfg", "").file("d-e.ini", "").next().pids())
                .containsOnly("a-b-c", "a~b-c", "d-e");
    }

    @Test
    void followsFileInstallInPropertiesFiles() {
        folder.file("a.cfg", "h = 0\nh = x\nu = ${h}/${no.such:-d}/$${h}\nv = ${java.version}\nw = ${no.such}")
                .gives("h=x", "u=x/d/${h}", "v=" + System.getProperty("java.version"), "w=${no.such}");
        assertThat(folder.next().of("a").warnings())
                .map(Problem::message)
                .containsExactly(
                        "\"h\" replaces the value on line 1",
                        "\"w\" holds a ${...} that names neither a key of this file nor a system property, and stays as it is");
    }
}
