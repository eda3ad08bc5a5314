package dev.graft.store.revision;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import java.util.Map;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.osgi.framework.Version;

class CompanionsTest {
    private static Map<String, Plugin> libraries(String... ids) {
        return Stream.of(ids)
                .map(id -> id.split("@", 2))
                .map(parts -> new Plugin(parts[0], Version.valueOf(parts[1]), "", true))
                .collect(toMap(Plugin::id, plugin -> plugin));
    }

    @Test
    void aSuccessorTakesOverAndASetOfOneIsDropped() {
        Map<String, Plugin> before = libraries("a@1", "b@1", "c@1");
        Set<Set<String>> sets = Set.of(Set.of("a@1.0.0", "b@1.0.0"), Set.of("b@1.0.0", "c@1.0.0"));

        assertThat(Companions.after(sets, before, libraries("a@2", "b@1"), Set.of()))
                .containsExactly(Set.of("a@2.0.0", "b@1.0.0"));
    }

    @Test
    void jarsThatComeTogetherAgainChangeNothing() {
        Map<String, Plugin> all = libraries("a@1", "b@1", "c@1");
        Set<Set<String>> sets = Set.of(all.keySet());

        assertThat(Companions.after(sets, all, all, Set.of("a@1.0.0", "b@1.0.0")))
                .isEqualTo(sets);
    }
}
