package dev.graft.settings.bind;

import static dev.graft.settings.Layers.ini;
import static dev.graft.settings.Layers.yaml;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.tree.Problem;
import java.util.List;
import java.util.Set;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ListsTest {
    record Texts(List<String> a) {}

    record Numbers(List<Double> a) {}

    record Unique(Set<Integer> a) {}

    record Rows(List<List<Integer>> a) {}

    record Runs(List<String> sraAccessions) {}

    record Tls(boolean on) {}

    record Server(String host, Tls tls) {}

    record Servers(List<Server> server) {}

    private static Texts texts(String... items) {
        return new Texts(List.of(items));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "a = x, y",
                "a = x\n  y",
                "a =\n  x,\n  y",
                "a = x\na = y",
                "a[] = x\na[] = y",
                "[a]\nx\ny",
                "a.1 = y\na.0 = x",
                "[a]\n1=x\n2=y",
                "a = \"x\", 'y'",
                "[a]\nx\n[a]\ny",
                "[a]\n\"x\"\n'y'"
            })
    void readsEveryWrittenForm(String text) {
        ini(text).gives(texts("x", "y"));
    }

    @Test
    void bindsASectionWhoseNameHasSpaces() {
        ini("[SRA accessions]\nSRR1\nSRR2").gives(new Runs(List.of("SRR1", "SRR2")));
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "https://a.org/b?c=d",
                "/var/a.b",
                "C:\\data",
                "a.b.c",
                "host:8080",
                "[::1]:80",
                "Doe, John",
                "42",
                "10.0.0.1",
                "10.0.0.1:80",
                "1.5",
                "10:30",
                "1:2"
            })
    void keepsABareLineWhole(String line) {
        ini("[a]\n" + line + "\n" + line).gives(texts(line, line));
        ini("[a]\n" + line).gives(texts(line));
    }

    @Test
    void splitsNeitherQuotedTextNorTheItemsOfASequence() {
        ini("a = \"x, y\"").gives(texts("x, y"));
        yaml("a:\n- x, y\n- ''").gives(texts("x, y", ""));
    }

    @Test
    void dropsRepeatsOnlyFromASet() {
        ini("a = 2, 1, 2").gives(new Unique(Set.of(1, 2)));
        ini("a = 2,1,2").gives(new Numbers(List.of(2.0, 1.0, 2.0)));
    }

    @Test
    void refusesWhatIsNoItem() {
        ini("[a]\nx = 1").refuses(Texts.class, "1, line 2: \"a\" is a list, so write one item on each line");
        yaml("a: [x, ~]").refuses(Texts.class, "1, line 1: \"a\" has an empty item");
    }

    @Test
    void refusesGapsInNumberedItems() {
        ini("a = x, y, z", "a.2 = w")
                .refuses(
                        Texts.class,
                        "2, line 1: \"a\" is a list, so give all its items, numbered from 0 or 1 without gaps");
    }

    @ParameterizedTest
    @ValueSource(strings = {"1,000", "0,5, 0,7", "1,500, 2,500"})
    void refusesCommasThatMayLieWithinNumbers(String text) {
        ini("a = " + text)
                .refuses(
                        Numbers.class,
                        "1, line 1: \"a\" has a comma that may lie within a number;"
                                + " write decimals with a point, no thousands separator, and a space after each comma");
    }

    @Test
    void warnsOfBracketsAroundAList() {
        assertThat(ini("a = [x, y]").bind(Texts.class).report().warnings())
                .map(Problem::message)
                .containsExactly(
                        "\"a\" is read as one item; remove the brackets for a list, or put the item in quotes");
    }

    @Test
    void readsEachLineAsOneInnerList() {
        Rows rows = new Rows(List.of(List.of(1, 2), List.of(3)));
        yaml("a: [[1, 2], [3]]").gives(rows);
        ini("a = 1, 2\na = 3").gives(rows);
        ini("a = 1, 2\n  3").gives(rows);
    }

    @Test
    void readsListsOfRecords() {
        Servers servers = new Servers(List.of(new Server("a", new Tls(true)), new Server("b", new Tls(false))));
        ini("[server]\nhost = a\n[server.tls]\non\n[server]\nhost = b").gives(servers);
        ini("server.0.host = a\nserver.1.host = b\nserver.0.tls.on").gives(servers);
        yaml("server: [{host: a, tls: {on: yes}}, {host: b}]").gives(servers);
    }

    @Test
    void higherLayerReplacesTheList() {
        ini("[a]\nx\ny", "[a]\nz").gives(texts("z"));
        ini("a = x", "a =").gives(texts());
    }

    @Test
    void checksAListThatIsOverridden() {
        ini("a = 1, x", "a = 2").refuses(Numbers.class, "1, line 1: \"a\" must be a number, not \"x\"");
    }

    @Test
    void explainsEachLayerAsItsItems() {
        ini("[a]\nx\nh:80", "a = y, z", "[a]\nw").explains(Texts.class, "a=[w] (3) over [y, z] (2) over [x, h:80] (1)");
        ini("a = x", "[a]").explains(Texts.class, "a=[] (2) over [x] (1)");
        ini("a.1 = y\na.0 = x", "[a]\n0 = z").explains(Texts.class, "a=[z] (2) over [x, y] (1)");
    }

    @Test
    void refusesMoreThanAMillionItemsInOneValue() {
        Bound bound = ini("a = " + "x,".repeat(1_000_000) + "x").bind(Texts.class);
        assertThat(bound.report().problems())
                .map(Problem::message)
                .containsExactly("\"a\" has more than 1,000,000 items");
    }
}
