package dev.graft.settings.layers;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.Layers;
import dev.graft.settings.tree.Problem;
import dev.graft.settings.tree.Setting;
import dev.graft.settings.tree.Trees;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import java.util.stream.IntStream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.ValueSource;

class ExpansionTest {
    record Hosts(List<String> hosts) {}

    record Ports(List<Integer> hosts) {}

    private final Folder folder = new Folder();

    @Test
    void expandsVariablesWithFallbacks() {
        folder.file("a.ini", "e = ${env:PATH}\nf = <${env:GRAFT_UNSET:-a:b}>\ns = ${sys:java.version}")
                .gives("e=" + System.getenv("PATH"), "f=<a:b>", "s=" + System.getProperty("java.version"));
    }

    @Test
    void leavesOtherDollarsAndExpandsOnce() {
        folder.file("a.ini", "a = a$$b x${y}z\nb = $${env:X}\nc = ${ref:a/b}")
                .gives("a=a$$b x${y}z", "b=${env:X}", "c=${env:X}");
    }

    @Test
    void expandsWhatOperatorsSetButNotWhatBundlesWrite() {
        folder.assign("k", Assignment.TEXT, "${env:GRAFT_UNSET:-x}").gives("k=x");
        folder.assign("k", "String[]", "${env:X}", "$${env:X}").gives("k=[${env:X}, $${env:X}]");
    }

    @Test
    void refusesMissingTargets() {
        folder.file("a.ini", "a = ${env:GRAFT_UNSET}\nb = ${ref:b/k}\nc = ${ref:k}\nd = ${env:MARKER")
                .refuses(
                        "the environment variable GRAFT_UNSET is not set; set it, or add a fallback with \":-\"",
                        "${ref:b/k} names a key that is not set",
                        "${ref:k} must have the form ${ref:PID/KEY}",
                        "${env: is not closed; write $${env: to mean the text itself");
    }

    @Test
    void nestsReferencesAndLooksOnlyAtTheFallbackThatIsUsed() {
        folder.file(
                        "a.ini",
                        "n = java.version\nv = ${sys:${ref:a/n}}\nf = ${env:GRAFT_UNSET:-${ref:a/n}}\np = ${sys:java.version:+set}${env:GRAFT_UNSET:+${file:missing}}")
                .gives("n=java.version", "v=" + System.getProperty("java.version"), "f=java.version", "p=set");
    }

    @Test
    void refusesCycles() {
        folder.file("a.ini", "k = ${ref:b/k}")
                .file("b.ini", "k = ${ref:a/k}")
                .refuses("the references form a cycle: b/k -> a/k -> b/k");
    }

    @Test
    void boundsExpansion() {
        folder.file(
                "a.ini",
                IntStream.range(0, 40)
                        .mapToObj(i -> "k%d = ${ref:a/k%d}${ref:a/k%<d}\n".formatted(i, i + 1))
                        .collect(joining("", "", "k40 = x")));
        assertThat(folder.next().of("a").problems())
                .map(Problem::message)
                .containsOnly("the references expand to more than 16 MB");
    }

    @Test
    void reportsAtMostAHundredProblems() {
        assertThat(folder.file("a.ini", "k = ${ref:b/k}\n".repeat(200))
                        .next()
                        .of("a")
                        .problems()
                        .size())
                .isEqualTo(100);
    }

    @Test
    void followsAChainOfKeys() {
        folder.file("a.ini", "k = ${ref:b/MY_KEY}")
                .file("b.ini", "my-key = ${ref:c/s.k}")
                .file("c.ini", "[s]\nk = 1")
                .gives("k=1");
        folder.file("c.ini", "[s]\nk = 2").gives("k=2");
    }

    @Test
    void followsAFileAndKeepsItSecret(@TempDir Path config) throws IOException {
        Path file = Files.writeString(config.resolve("pin"), "one\n");
        Folder real = new Folder(config).file("a.ini", "k = ${ref:b/k}").file("b.ini", "k = ${file:pin}");
        real.gives("k=one");
        Files.writeString(file, "two");
        Effective effective = real.next("b").of("a");
        assertThat(effective.files()).containsExactly(Map.entry(file, Optional.of("two")));
        assertThat(effective.find("k").secret()).isTrue();
    }

    @Test
    void profileOfOneCallSeesItsOwnKeys() {
        folder.file("a.ini", "k = base").file("profiles/p/a.ini", "k = own\nhosts = ${ref:a/k}");
        assertThat(Trees.plain(folder.next().profiles("a", List.of("p")).get(0)))
                .isEqualTo(Map.of("k", "own", "hosts", "own"));
    }

    @Test
    void expandsTheLinesOfAList() {
        folder.file("b.ini", "k = 80")
                .file("a.ini", "[hosts]\n${ref:b/k}\nh:${ref:b/k}\nhttp://h/${ref:b/k}?a=${ref:b/k}\n$${env:X}")
                .layers()
                .gives(new Hosts(List.of("80", "h:80", "http://h/80?a=80", "${env:X}")));
    }

    @Test
    void refersToAListOnlyIfItsItemsStayApart() {
        folder.file("a.ini", "hosts = ${ref:b/k}")
                .file("b.yaml", "k: [x, y]")
                .layers()
                .gives(new Hosts(List.of("x", "y")));
        folder.file("b.yaml", "k: ['x, y', z]")
                .refuses("${ref:b/k} names a list whose items cannot be joined with commas; write them here");
    }

    @ParameterizedTest
    @ValueSource(
            strings = {
                "hosts = ${ref:b/token}",
                "hosts[] = ${ref:b/token}",
                "[hosts]\n${ref:b/token}",
                "[hosts]\nh:${ref:b/token}"
            })
    void secretStaysSecretInAList(String text) {
        Layers layers =
                folder.file("b.ini", "token = MARKER").file("a.ini", text).layers();
        assertThat(layers.bind(Hosts.class).report().settings()).singleElement().matches(Setting::secret);
        assertThat(layers.bind(Ports.class).report().problems())
                .singleElement()
                .asString()
                .doesNotContain("MARKER");
    }
}
