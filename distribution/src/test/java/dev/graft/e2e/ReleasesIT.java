package dev.graft.e2e;

import static java.nio.charset.StandardCharsets.ISO_8859_1;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.nio.file.FileSystem;
import java.nio.file.FileSystems;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.extension.RegisterExtension;

/** Exports, and the servers that are made equal to them. */
class ReleasesIT extends EndToEnd {
    private static final String NOTE_START =
            "System.setProperty(\"order\", System.getProperty(\"order\", \"\") + context.getBundle().getSymbolicName() + \" \");";

    @RegisterExtension
    final Graft target = new Graft();

    private String rates(String version) throws Exception {
        return Snippet.library("rates", version)
                .type("Rate", "class Rate { public String toString() { return \"" + version + "\"; } }")
                .in(graft);
    }

    private static Path export(Graft from, String name) throws Exception {
        Path zip = from.home.resolve("outside").resolve(name);
        from.ok("export", "--to", zip.toString());
        return zip;
    }

    private static String text(Path zip) throws IOException {
        return Files.readString(zip, ISO_8859_1);
    }

    @Test
    void exactMakesAnotherServerEqualAndLeavesItItsOwn() throws Exception {
        graft.drop(Jar.of("shout", "1.0.0"));
        graft.write("config/graft.ini", "proxy-hosts = source.example.org\nmax-calls = 7\n");
        graft.write("config/profiles/big/shout.keys/mark", "9");
        graft.serve();
        String early = Snippet.plugin("early", 1, "return System.getProperty(\"order\");")
                .starting(NOTE_START)
                .in(graft);
        String late =
                Snippet.plugin("late", 1, "return 0;").starting(NOTE_START).in(graft);
        Path outside = Path.of(graft.outside("logo.txt", "logo")).getParent();
        graft.ok("feature install", "shop", "--from", graft.outside("shop.xml", """
                <features name="own" xmlns="http://karaf.apache.org/xmlns/features/v1.4.0"><feature name="shop">
                  <bundle start-level="90">file:%s</bundle><bundle start-level="30">file:%s</bundle>
                  <configfile finalname="etc/logo.txt">file:logo.txt</configfile>
                  <config name="shop">logo = ${karaf.etc}/logo.txt</config>
                </feature></features>""".formatted(
                        outside.relativize(Path.of(late)), outside.relativize(Path.of(early)))));
        String invoices = Snippet.plugin("invoices", 1, "return new rates.Rate();")
                .with("Import-Package", "rates;version=1,*")
                .against(rates("1.0.0"))
                .in(graft);
        graft.ok(
                "apply",
                rates("1.0.0"),
                invoices,
                graft.outside(Jar.of("tuned", "1.0.0")),
                graft.outside("tuned.ini", "level = 2\ncode = hush-hush\n"));
        graft.ok("plugin install", rates("1.1.0"));
        graft.ok("plugin stop", "tuned");
        graft.ok("config set", "shout", "text", "${env:FIXTURE_TRACE}");
        graft.environment.put("GRAFT_TOKEN", graft.token());
        Run export = graft.cli("export", "--to", "r.zip", "--url", graft.url());
        assertThat(export.ok() + export.err())
                .contains("tuned.ini, line 2: tuned/code holds a secret")
                .doesNotContain("hush");
        Path zip = graft.home.resolve("outside/r.zip");
        assertThat(Files.getPosixFilePermissions(zip)).isEqualTo(PosixFilePermissions.fromString("rw-------"));
        assertThat(text(zip))
                .contains("${env:FIXTURE_TRACE}")
                .doesNotContain(graft.home.toString(), "source.example.org");
        assertThat(graft.ok("apply", "--exact", zip.toString())).endsWith("nothing changed");

        target.drop(Jar.plain("1.0.0"));
        target.write("config/graft.yaml", "proxy-hosts: target.example.org\nkeep-revisions: 50\n");
        target.serve();
        target.ok("plugin install", late, rates("1.1.0"), invoices);
        target.ok("config set", "shout", "mark", "3");
        assertThat(target.ok("apply", "--dry-run", zip.toString()))
                .contains("shout 1.0.0 added")
                .doesNotContain("plain", "shout/mark", "hush");
        assertThat(target.ok("apply", "--exact", "--dry-run", zip.toString()))
                .contains("plain 1.0.0 removed", "shout/mark: 3 removed");
        assertThat(target.home.resolve("data/features")).doesNotExist();
        graft.environment.put("GRAFT_TOKEN", target.token());
        assertThat(graft.cli("apply", "--exact", "--probation", "10ms", "r.zip", "--url", target.url())
                        .ok())
                .contains("has passed its probation");
        assertThat(target.ok("run invoices")).isEqualTo("1.0.0");

        target.restart();
        assertThat(target.ok("plugin list")).isEqualTo(graft.ok("plugin list"));
        assertThat(target.ok("run invoices")).isEqualTo("1.0.0");
        assertThat(target.ok("run early")).isEqualTo("early late");
        assertThat(Path.of(target.ok("config get", "shop", "logo")))
                .startsWith(target.home)
                .hasContent("logo");
        assertThat(target.ok("config get", "graft"))
                .contains("target.example.org", "max-calls = 7")
                .doesNotContain("50");
        assertThat(target.ok("apply", "--exact", zip.toString())).endsWith("nothing changed");
        assertThat(text(export(target, "again.zip"))).isEqualTo(text(zip));

        target.drop(Jar.plain("2.0.0"));
        target.ok("reload");
        assertThat(target.ok("plugin list")).contains("plain");
    }

    @Test
    void aStandaloneZipRunsWithItsDataFiles() throws Exception {
        graft.drop(Jar.of("tuned", "1.0.0"));
        graft.drop(Jar.of("shout", "1.0.0"));
        String prices = graft.outside("prices.csv", "A1,12.50");
        graft.write("config/code.txt", "hush-hush");
        graft.write("config/tuned.yaml", "file: " + prices + "\ncode: ${file:code.txt}\n");
        Run export = graft.cli("export", "--standalone", "--to", "s.zip");
        export.ok();
        assertThat(export.err()).contains("tuned/code reads a file that is not in the zip; provide config/code.txt");
        Path zip = graft.home.resolve("outside/s.zip");
        assertThat(text(zip).contains("hush-hush") || text(zip).contains(graft.home.toString()))
                .isFalse();
        Files.delete(Path.of(prices));

        Path app = graft.home.resolve("outside/an app");
        try (FileSystem packed = FileSystems.newFileSystem(zip, Map.of("enablePosixFileAttributes", true));
                Stream<Path> all = Files.walk(packed.getPath(""))) {
            for (String script : List.of("start.sh", "bin/graft")) {
                assertThat(Files.getPosixFilePermissions(packed.getPath(script)))
                        .isEqualTo(PosixFilePermissions.fromString("rwxr-xr-x"));
            }
            for (Path entry : all.toList()) {
                Files.copy(entry, app.resolve(entry.toString()));
            }
        }
        Files.writeString(app.resolve("config/code.txt"), "other");
        Files.writeString(app.resolve("config/shout.ini"), "mark = 4\n");
        graft.environment.remove("GRAFT_CDS");
        graft.environment.merge("GRAFT_JAVA_OPTS", " -Xshare:auto", String::concat);
        graft.attach(graft.start(List.of("sh", app + "/start.sh", "--port", "0")), app.resolve("data"));
        assertThat(Path.of(graft.ask("run tuned-show").object("result").text("file")))
                .startsWith(app)
                .hasContent("A1,12.50");
        assertThat(graft.ok("run shout")).contains("mark 4");
        assertThat(graft.ok("status")).startsWith("ready on revision 1").doesNotContain("differ");

        target.serve();
        assertThat(target.fails("apply", "--exact", zip.toString())).contains("code.txt is missing");
        assertThat(target.home.resolve("data/files")).doesNotExist();
        target.write("config/code.txt", "third");
        target.ok("apply", "--exact", zip.toString());
        assertThat(Path.of(target.ask("run tuned-show").object("result").text("file")))
                .startsWith(target.home)
                .hasContent("A1,12.50");
    }

    @Test
    void takesFoldersAndRefusesADamagedZip() throws Exception {
        graft.drop(Jar.plain("1.0.0"));
        graft.serve();
        graft.write("outside/next/plugins/old.jar", Jar.of("shout", "1.0.0").bytes());
        graft.write("outside/next/plugins/new.jar", Jar.of("shout", "2.0.0").bytes());
        graft.outside("next/config/shout.ini", "mark = 5\n");
        graft.outside("next/config/graft.ini", "allow-plain-http = true\nmax-calls = 9\n");
        String next = graft.home.resolve("outside/next").toString();
        graft.ok("apply", "--exact", next);
        assertThat(graft.ok("apply", "--exact", next)).endsWith("nothing changed");
        assertThat(graft.ok("run shout")).isEqualTo("shout 2.0.0 mark 5 hi");
        assertThat(graft.ok("plugin list")).doesNotContain("plain");
        assertThat(graft.ok("config get", "graft")).isEqualTo("max-calls = 9");

        graft.outside("more/shout.keys/mark", "6");
        assertThat(graft.http("POST", "/api/v1/verbs/apply", "{\"files\": [\"outside/more\"]}")
                        .status())
                .isEqualTo(200);
        assertThat(graft.ok("run shout")).contains("mark 6");

        Path zip = export(graft, "r.zip");
        long revision = graft.revision();
        Files.writeString(zip, text(zip).replace("mark = 5", "mark = 7"), ISO_8859_1);
        assertThat(graft.fails("apply", "--exact", zip.toString()))
                .contains("r.zip is refused", "config/shout.ini is damaged");
        assertThat(graft.revision()).isEqualTo(revision);
        assertThat(graft.home.resolve("data/cache/incoming")).isEmptyDirectory();
    }
}
