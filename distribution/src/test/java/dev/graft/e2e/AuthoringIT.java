package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.io.File;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.concurrent.TimeUnit;
import java.util.regex.MatchResult;
import java.util.regex.Pattern;
import org.junit.jupiter.api.Test;

/** Goes the way of a plugin's author: graft new, the tutorial's code, a build, and swaps. */
class AuthoringIT extends EndToEnd {
    @Test
    void theAnnotationWhileLiveKeepsTwoTimersApart() throws Exception {
        List<String> timers = new ArrayList<>();
        for (String version : List.of("1.0.0", "2.0.0")) {
            timers.add(Snippet.library("timer", version)
                    .with("Graft-Swap", "overlap")
                    .against("mvn:org.osgi:org.osgi.service.component.annotations:1.5.1")
                    .type("Timer", """
                            @org.osgi.service.component.annotations.Component @dev.graft.api.WhileLive class Timer {
                                @org.osgi.service.component.annotations.Activate void up() throws Exception { note("up"); }
                                @org.osgi.service.component.annotations.Deactivate void down() throws Exception { note("down"); }
                                void note(String word) throws Exception {
                                    try (var out = new java.io.FileWriter(System.getenv("FIXTURE_TRACE"), true)) { out.write(word + " %s\\n"); }
                                }
                            }""".formatted(version))
                    .in(graft));
        }
        graft.serve();
        graft.ok("plugin install", timers.get(0));
        graft.ok("apply", "--dry-run", timers.get(1));
        graft.ok("plugin install", timers.get(1));
        assertThat(graft.trace()).containsExactly("up 1.0.0", "down 1.0.0", "up 2.0.0");
    }

    private static final Pattern LISTING =
            Pattern.compile("`(src/\\S+\\.java)`:\\s+```java\\n(.*?)```", Pattern.DOTALL);

    /** Builds with all of the local repository but Graft's own artifacts, which must come from the archive. */
    private void maven(String... goals) throws Exception {
        Path repository = graft.home.resolve("outside/repository");
        if (Files.notExists(repository)) {
            Files.createDirectory(repository);
            for (File group : new File(System.getProperty("maven.repository"))
                    .listFiles(file -> !file.getName().equals("dev"))) {
                Files.createSymbolicLink(repository.resolve(group.getName()), group.toPath());
            }
        }
        graft.environment.put("MAVEN_OPTS", "-XX:TieredStopAtLevel=1");
        List<String> command =
                new ArrayList<>(List.of("mvn", "-B", "-f", "words/pom.xml", "-Dmaven.repo.local=" + repository));
        command.addAll(List.of(goals));
        Run build = graft.start(command);
        assertThat(build.process().waitFor(5, TimeUnit.MINUTES)).isTrue();
        assertThat(build.status()).as(build.out()).isZero();
    }

    @Test
    void buildsInstallsChangesAndSwapsANewProject() throws Exception {
        graft.serve();
        graft.cli("new", "words").ok();
        assertThat(graft.cli("new", "words").fails(1)).contains("is not empty");
        maven("verify");
        graft.cli("plugin", "install", "--watch", "words/target/words.jar").awaitOutput("words 1.0.0 added");
        assertThat(graft.ok("run words", "a", "b")).isEqualTo("a b");

        List<MatchResult> listings = LISTING.matcher(Files.readString(graft.install.resolve("docs/tutorial.md")))
                .results()
                .toList();
        assertThat(listings).hasSizeGreaterThan(3);
        for (MatchResult listing : listings) {
            graft.outside("words/" + listing.group(1), listing.group(2));
        }
        maven("package");
        Graft.eventually(() -> assertThat(graft.ask("run words", "graft", "is", "live", "--order", "length")
                        .text("output"))
                .isEqualTo("is live graft\n"));
        graft.write("config/words.ini", "[order]\nuse = length\nlength.longest-first = yes\n");
        Graft.eventually(
                () -> assertThat(graft.ok("run words", "graft", "is", "live")).isEqualTo("graft live is"));
    }
}
