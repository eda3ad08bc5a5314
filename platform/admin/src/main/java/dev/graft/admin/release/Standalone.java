package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;

import dev.graft.runtime.Home;
import java.io.IOException;
import java.nio.file.FileVisitOption;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Map;
import java.util.Set;
import java.util.TreeMap;
import java.util.stream.Stream;

/** What a release needs to run where there is only Java: the platform, and a script that starts it. */
final class Standalone {
    private static final String START = "start.sh";
    private static final String GRAFT = "bin/graft";

    static final Set<String> EXECUTABLE = Set.of(START, GRAFT);

    private static final String SCRIPT = """
            #!/bin/sh
            # Runs this release in the foreground. It takes the flags of graft serve, such as --port.
            case $0 in */*) here=${0%/*} ;; *) here=. ;; esac
            GRAFT_HOME=$(CDPATH='' cd -P "$here" && pwd) || exit
            export GRAFT_HOME
            unset GRAFT_CONFIG GRAFT_PLUGINS GRAFT_LIB
            # Some programs that unpack a zip drop its file modes.
            [ -x "$GRAFT_HOME/bin/graft" ] || chmod +x "$GRAFT_HOME/bin/graft" 2>/dev/null
            exec /bin/sh "$GRAFT_HOME/bin/graft" serve "$@"
            """;

    private Standalone() {}

    static Map<String, Release.Item> files(Home home, Scratch scratch) throws IOException {
        Map<String, Release.Item> files = new TreeMap<>();
        files.put(START, scratch.holding(SCRIPT.getBytes(UTF_8)));
        Path install = Path.of(
                System.getProperty("graft.install", String.valueOf(home.lib().getParent())));
        files.put(GRAFT, Release.Item.of(install.resolve(GRAFT)));
        for (String notice : List.of("LICENSE", "THIRD-PARTY.txt")) {
            if (Files.exists(install.resolve(notice))) {
                files.put(notice, Release.Item.of(install.resolve(notice)));
            }
        }
        try (Stream<Path> all = Files.walk(home.lib(), FileVisitOption.FOLLOW_LINKS)) {
            for (Path file : all.filter(Files::isRegularFile).toList()) {
                files.put("lib/" + home.lib().relativize(file), Release.Item.of(file));
            }
        }
        return files;
    }
}
