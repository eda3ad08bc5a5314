package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;

/** What starts for a command while no server is up. */
class NoServerIT extends EndToEnd {
    private static final String NOTE = """
            Files.writeString(Path.of(System.getenv("FIXTURE_TRACE")), context.getBundle().getSymbolicName() + "\\n", StandardOpenOption.APPEND);""";

    private String plugin(String name, String answer, String start) throws Exception {
        return Snippet.plugin(name, 1, answer).starting(NOTE + start).in(graft);
    }

    @Test
    void describesWithoutStartingAndRunsOnlyWhatTheCommandNeeds() throws Exception {
        graft.serve();
        graft.ok(
                "plugin install",
                plugin("billing", "return 0;", ""),
                plugin("store", "return 0;", "offer(Appendable.class, new StringBuilder(\"stock\"), Map.of());"),
                plugin("tax", "return 19;", ""),
                plugin(
                        "shop",
                        "return service(Appendable.class) + \" \" + service(Commands.class).run(\"tax\", Map.of()).output();",
                        ""));
        graft.stop();
        graft.trace();
        assertThat(graft.cli("commands").ok()).contains("billing", "shop");
        assertThat(graft.cli("help", "shop").ok()).contains("WORD");
        assertThat(graft.trace()).isEmpty();
        assertThat(graft.cli("run", "shop").ok()).contains("stock 19");
        assertThat(graft.trace()).containsExactly("store", "shop", "tax");

        graft.write("plugins/fresh.jar", Files.readAllBytes(Path.of(plugin("fresh", "return 7;", ""))));
        // Its record calls its strategies.
        graft.write("plugins/evolve.jar", Files.readAllBytes(graft.install.resolve("plugins/evolve.jar")));
        graft.write("config/aliases.ini", "ones = evolve --problem one-max\n");
        Run listing = graft.cli("commands");
        assertThat(listing.ok()).contains("ones");
        assertThat(listing.out() + listing.err()).contains("fresh 1.0.0 has not run in a server yet");
        assertThat(graft.cli("run", "fresh").ok()).contains("7");
        assertThat(graft.trace()).containsExactly("fresh");
    }
}
