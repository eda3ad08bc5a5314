package dev.graft.runtime.configadmin;

import static java.util.stream.Collectors.toMap;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.server.ConfigFolder;
import dev.graft.settings.layers.Assignment;
import dev.graft.store.revision.Write;
import java.util.List;
import java.util.Map;
import java.util.Random;
import java.util.Set;
import org.junit.jupiter.api.Test;

class OverlayTest {
    private static final List<String> KEYS = List.of("k", "K2", "user_name", "username", "a.b");
    private static final List<Object> VALUES =
            List.of("1", "2", 1, 1L, new String[] {"1", "2"}, new int[0], List.of(1.5));

    private final ConfigFolder config = new ConfigFolder();
    private long stamps;

    private Overlay overlay() {
        return new Overlay(config.settings().of("a").supplied(), Set.of());
    }

    private Write author(Assignment value, boolean exact) {
        return new Write(
                value, ++stamps, "app", Set.of(Write.fingerprint(overlay().supplied(), value.key(), exact)), exact);
    }

    private List<Write> update(List<Write> before, Map<String, Object> values) {
        return overlay().afterUpdate(before, values, this::author);
    }

    @Test
    void givesOperatorsSettingsAsFlatStringsWithoutTheKeysThatConfigAdminSets() {
        assertThat(overlay().values(List.of())).isNull();
        config.file("a.yaml", "size: 3", "hosts: [x, y]", "tls:", "  key: k.pem", "service.pid: b");
        assertThat(overlay().values(List.of()))
                .containsOnlyKeys("size", "hosts", "tls.key")
                .containsEntry("size", "3")
                .containsEntry("hosts", new String[] {"x", "y"});
        config.file("a.yaml");
        assertThat(overlay().values(List.of())).isEmpty();
    }

    @Test
    void storesOnlyWhatDiffersFromTheOperatorsValues() {
        config.file("a.ini", "password = hunter22", "size = 1", "old = x");
        assertThat(update(List.of(), Map.of("password", "hunter22", "size", 1)))
                .map(Write::value)
                .containsExactly(TypedValues.encode("old", null), TypedValues.encode("size", 1));
    }

    @Test
    void letsAnEditOfOneKeyBeatOnlyThatKeysWrite() {
        config.file("a.ini", "username = a", "size = 1");
        List<Write> writes = update(List.of(), Map.of("username", "a", "user_name", "b", "size", 2, "own", true));
        config.file("a.ini", "; a comment", "username = edited", "size = 1");
        assertThat(overlay().values(writes))
                .isEqualTo(Map.of("username", "edited", "user_name", "b", "size", 2, "own", true));
    }

    @Test
    void laysDefaultsBelowOperatorsAndOtherBundles() {
        config.file("a.ini", "size = 1");
        List<Write> writes = overlay()
                .afterDefaults(
                        update(List.of(), Map.of("size", "1", "own", true)),
                        Map.of("size", 5, "own", false, "more", 2),
                        this::author);
        assertThat(overlay().values(writes)).isEqualTo(Map.of("size", "1", "own", true, "more", 2));

        config.file("a.ini", "more = 3");
        assertThat(overlay().values(writes)).isEqualTo(Map.of("size", 5, "own", true, "more", "3"));
        assertThat(overlay().values(overlay().afterDefaults(writes, Map.of(), this::author)))
                .isEqualTo(Map.of("own", true, "more", "3"));
    }

    @Test
    void keepsADeletionUntilAnOperatorEditsThePid() {
        config.file("a.ini", "size = 1");
        List<Write> writes = overlay().afterDelete(this::author);
        assertThat(overlay().values(writes)).isNull();
        config.file("a.ini", "size = 1", "more = 2");
        assertThat(overlay().values(writes)).containsOnlyKeys("size", "more");
    }

    @Test
    void readsBackWhatWasWrittenAndRevertsToWhatWasBeforeWhateverOperatorsSupply() {
        Random random = new Random(14);
        for (int round = 0; round < 200; round++) {
            if (round > 50) {
                config.file(
                        "a.cfg",
                        KEYS.stream()
                                .filter(key -> random.nextBoolean())
                                .map(key -> key + " = " + random.nextInt(3))
                                .toArray(String[]::new));
            }
            List<Write> writes = List.of();
            for (int step = 0; step < 8; step++) {
                Map<String, Object> values = random.nextInt(6) == 0
                        ? null
                        : KEYS.stream()
                                .filter(key -> random.nextBoolean())
                                .collect(toMap(key -> key, key -> VALUES.get(random.nextInt(VALUES.size()))));
                List<Write> next = values == null ? overlay().afterDelete(this::author) : update(writes, values);
                assertThat(TypedValues.digest(overlay().values(next))).isEqualTo(TypedValues.digest(values));
                assertThat(Overlay.revert(next, next, writes)).isEqualTo(writes);
                writes = next;
            }
        }
    }

    @Test
    void revertsNoKeyThatHasBeenWrittenAgain() {
        List<Write> staged = update(List.of(), Map.of("k", 1, "only", 1));
        List<Write> later = update(staged, Map.of("k", 2, "only", 1));
        assertThat(overlay().values(Overlay.revert(later, staged, List.of()))).isEqualTo(Map.of("k", 2));
    }
}
