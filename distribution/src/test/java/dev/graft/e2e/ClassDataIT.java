package dev.graft.e2e;

import static org.assertj.core.api.Assertions.assertThat;

import java.nio.file.Files;
import java.time.Duration;
import java.util.Arrays;
import org.awaitility.Awaitility;
import org.junit.jupiter.api.Test;

class ClassDataIT extends EndToEnd {
    private static final String ARCHIVED = " source: shared objects file (top)";
    // Java 17 archives no class of a class path with a space in it, as the tests' has.
    private static final String CLIENT = "sun.net.www.protocol.http.HttpURLConnection" + ARCHIVED;

    @Test
    void makesArchivesOnFirstUseAndPassesOverThoseThatDoNotFit() throws Exception {
        graft.environment.remove("GRAFT_CDS");
        graft.environment.put("GRAFT_JAVA_OPTS", "-Xlog:class+load:file=%p.classes");
        graft.environment.put("JAVA_HOME", System.getProperty("java.home"));
        String names = "data/cds/%s-" + Runtime.version().feature() + ".%s";
        graft.serve();
        // They are made at the lowest priority, and by a later run if this installation is making others just now.
        Awaitility.await()
                .atMost(Duration.ofMinutes(10))
                .pollInterval(Duration.ofSeconds(1))
                .until(() -> graft.cli("status").status() == 0
                        && Files.exists(graft.home.resolve(names.formatted("server", "sum"))));

        graft.restart();
        assertThat(loaded(graft.server)).contains("org.eclipse.jetty.server.Server" + ARCHIVED);
        assertThat(loaded(quietStatus())).contains(CLIENT);

        // This collector needs archives of another kind.
        graft.environment.merge("GRAFT_JAVA_OPTS", " -XX:+UseZGC", String::concat);
        assertThat(loaded(quietStatus())).doesNotContain(CLIENT);
        graft.environment.compute("GRAFT_JAVA_OPTS", (name, options) -> options.replace("UseZGC", "UseG1GC"));

        byte[] bytes = Files.readAllBytes(graft.home.resolve(names.formatted("client", "jsa")));
        Arrays.fill(bytes, 8192, bytes.length, (byte) 1);
        graft.write(names.formatted("client", "jsa"), bytes);
        assertThat(loaded(quietStatus())).doesNotContain(CLIENT);
    }

    private Run quietStatus() throws Exception {
        Run status = graft.cli("status");
        assertThat(status.ok()).startsWith("ready");
        assertThat(status.err()).isEmpty();
        return status;
    }

    private String loaded(Run run) throws Exception {
        return Files.readString(graft.home.resolve("outside/" + run.process().pid() + ".classes"));
    }
}
