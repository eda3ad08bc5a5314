package dev.graft.settings.bind;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.api.Default;
import dev.graft.api.Secret;
import dev.graft.settings.shape.Shapes;
import dev.graft.settings.tree.Node.Mapping;
import dev.graft.settings.tree.Origin;
import dev.graft.settings.tree.Trees;
import java.nio.file.Path;
import java.time.Duration;
import java.util.HashMap;
import java.util.List;
import java.util.Map;
import java.util.Optional;
import org.junit.jupiter.api.Test;

class SnapshotTest {
    enum Pace {
        FAST_START
    }

    record Server(String host, Optional<String> password) {}

    record Everything(
            Path file,
            Duration time,
            Pace pace,
            @Default("5") Optional<Integer> limit,
            Optional<String> note,
            List<String> words,
            Map<String, Double> weights,
            List<Server> servers,
            @Secret Optional<String> code) {}

    private static Bound bind(Map<String, ?> settings, String directory) {
        Mapping layer = Trees.mapping(settings, new Origin("test", 0, Path.of(directory)));
        return Binding.of(List.of(layer), type -> List.of(), Path.of(directory))
                .bind(Shapes.of(Everything.class, false));
    }

    private static Map<String, Object> settings() {
        return new HashMap<>(Map.of(
                "file",
                "in.csv",
                "time",
                "1h30m",
                "pace",
                "fast-start",
                "limit",
                "",
                "words",
                List.of("a, b", " c"),
                "weights",
                Map.of("example.org", "0,5"),
                "servers",
                List.of(Map.of("host", "a"))));
    }

    @Test
    void bindsToTheSameRecordFromAnotherFolder() {
        Bound first = bind(settings(), "/here");
        assertThat(bind(new Snapshot(Shapes.of(Everything.class, false), first).settings(), "/there")
                        .value())
                .isNotNull()
                .isEqualTo(first.value());
    }

    @Test
    void leavesOutSecretsAndSaysWhich() {
        Map<String, Object> settings = settings();
        settings.putAll(Map.of("code", "hush", "servers", List.of(Map.of("host", "a", "password", "hush"))));
        Snapshot snapshot = new Snapshot(Shapes.of(Everything.class, false), bind(settings, "/here"));
        assertThat(snapshot.settings().toString()).doesNotContain("hush");
        assertThat(snapshot.omitted()).containsExactly("servers.0.password", "code");
    }
}
