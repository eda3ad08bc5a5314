package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class PackagingIT extends EndToEnd {
    @Test
    void runsAsAnOrdinaryUserThroughALinkWithOnlyDataWritable(@TempDir Path folder) throws Exception {
        graft.install = Archive.unpack(folder.resolve("graft"));
        graft.environment.remove("GRAFT_HOME");
        // No maker of archives is to outlive the folder.
        graft.environment.merge("GRAFT_JAVA_OPTS", " -Xshare:auto", String::concat);
        boolean root = System.getProperty("user.name").equals("root");
        String prepare = "cd \"$0\" && ln -s graft/bin/graft link && chmod 755 . && mkdir graft/data"
                + " && chmod -R a-w graft && chmod u+w graft/data" + (root ? " && chown 65534 graft/data" : "");
        graft.start(List.of("sh", "-c", prepare, folder.toString())).ok();
        List<String> link = new ArrayList<>(List.of("sh", "-c", "cd / && exec \"$@\"", "sh"));
        if (root) {
            link.addAll(List.of("setpriv", "--reuid=65534", "--regid=65534", "--clear-groups"));
        }
        link.add(folder.resolve("link").toString());

        graft.attach(start(link, "serve", "--port", "0"), graft.install.resolve("data"));
        assertThat(graft.ok("plugin install", "extras/find")).contains("find 1.1.0 added");
        Run hello = start(link, "run", "hello");
        assertThat(hello.ok() + hello.err()).isEqualTo("Hello, world!\n");
        graft.stop();
        assertThat(graft.server.err().lines()).isNotEmpty().allMatch(line -> line.contains(" INFO "));
    }

    private Run start(List<String> program, String... arguments) throws Exception {
        return graft.start(Stream.concat(program.stream(), Stream.of(arguments)).toList());
    }

    @Test
    void listsTheLicenceOfEveryJarThatIsNotGrafts() throws Exception {
        String list = Files.readString(Archive.ROOT.resolve("THIRD-PARTY.txt"));
        // The jars of Graft's own plugins carry no version.
        try (Stream<Path> files = Files.walk(Archive.ROOT)) {
            assertThat(files.map(file -> file.getFileName().toString())
                            .filter(name -> name.matches("(?!graft-).*-\\d.*\\.jar")))
                    .hasSizeGreaterThan(30)
                    .allSatisfy(
                            jar -> assertThat(list).contains(":" + jar.replaceFirst("-(\\d[^-]*)(-.*)?\\.jar", ":$1")));
        }
        assertThat(list).contains("io.prometheus:prometheus-metrics-core").doesNotContain("Unknown license", "junit");
    }

    @Test
    void shipsAUnitThatSystemdAccepts() throws Exception {
        assumeTrue(
                graft.start(List.of("sh", "-c", "command -v systemd-analyze")).status() == 0);
        Path unit = Files.copy(Archive.ROOT.resolve("share/graft.service"), graft.home.resolve("graft.service"));
        Run verify = graft.start(List.of("systemd-analyze", "verify", unit.toString()));
        // It only warns of a key that it does not know.
        assertThat(verify.ok() + verify.err()).doesNotContain("graft.service");
    }
}
