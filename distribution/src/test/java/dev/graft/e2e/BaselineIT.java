package dev.graft.e2e;

import static java.util.stream.Collectors.joining;
import static org.assertj.core.api.Assertions.assertThat;

import aQute.bnd.differ.DiffPluginImpl;
import aQute.bnd.service.diff.Delta;
import aQute.bnd.service.diff.Diff;
import java.io.File;
import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.ArrayList;
import java.util.List;
import java.util.Set;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;

/** Holds each exported package to its released form, which the jars in {@code src/test/baseline} keep. */
class BaselineIT {
    private static final Path BASELINE = Path.of("src/test/baseline");

    /** Returns bnd's account of each change that would break a user, or that lacks a higher package version. */
    private static List<String> breaks(aQute.bnd.osgi.Jar newer, aQute.bnd.osgi.Jar older) throws Exception {
        DiffPluginImpl differ = new DiffPluginImpl();
        List<String> breaks = new ArrayList<>();
        for (Diff exported :
                differ.tree(newer).diff(differ.tree(older)).get("<api>").getChildren()) {
            boolean sameVersion = exported.getChildren().stream()
                    .noneMatch(part -> part.getType().name().equals("VERSION") && part.getDelta() == Delta.ADDED);
            if (Set.of(Delta.MAJOR, Delta.REMOVED).contains(exported.getDelta())
                    || (exported.getDelta() == Delta.MINOR && sameVersion)) {
                breaks.add(changes(exported).collect(joining(" > ")));
            }
        }
        return breaks;
    }

    private static Stream<String> changes(Diff diff) {
        return diff.getDelta() == Delta.UNCHANGED
                ? Stream.empty()
                : Stream.concat(
                        Stream.of(diff.getDelta() + " " + diff.getName()),
                        diff.getChildren().stream().flatMap(BaselineIT::changes));
    }

    private static aQute.bnd.osgi.Jar built(String baseline) throws IOException {
        String name = Pattern.quote(baseline.replace(".jar", "")) + "(-[\\d.]+)?\\.jar";
        try (Stream<Path> all = Files.walk(Archive.ROOT)) {
            return new aQute.bnd.osgi.Jar(
                    all.filter(file -> file.getFileName().toString().matches(name))
                            .findFirst()
                            .orElseThrow()
                            .toFile());
        }
    }

    @Test
    void breaksNoExportedPackage() throws Exception {
        assertThat(BASELINE.toFile().listFiles()).isNotEmpty();
        for (File released : BASELINE.toFile().listFiles()) {
            try (var newer = built(released.getName());
                    var older = new aQute.bnd.osgi.Jar(released)) {
                assertThat(breaks(newer, older)).as(released.getName()).isEmpty();
            }
        }
    }

    @Test
    void noticesARemovedTypeAndAnAdditionWithoutANewVersion() throws Exception {
        try (var whole = built("graft-api.jar");
                var lacking = built("graft-api.jar")) {
            lacking.remove("dev/graft/api/None.class");
            assertThat(breaks(lacking, whole)).singleElement().asString().contains("REMOVED dev.graft.api.None");
            assertThat(breaks(whole, lacking)).singleElement().asString().contains("ADDED dev.graft.api.None");
        }
    }
}
