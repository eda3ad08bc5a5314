package dev.graft.runtime.delivery;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.runtime.server.ConfigFolder;
import dev.graft.settings.layers.Assignment;
import java.util.List;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class ConfigPublisherTest {
    private final ConfigFolder config = new ConfigFolder();

    private Map<String, Object> wanted() {
        return ConfigPublisher.wanted(config.settings(), "a");
    }

    @Test
    void publishesFlatKeysWithListsAsArrays() {
        config.file("a.yaml", "size: 3", "hosts: [x, y]", "tls:", "  key: k.pem");
        assertThat(wanted())
                .containsOnlyKeys("size", "hosts", "tls.key")
                .containsEntry("size", "3")
                .containsEntry("hosts", new String[] {"x", "y"});
    }

    @Test
    void publishesAnEmptyFileButNeitherAnAbsentNorABrokenOne() {
        assertThat(wanted()).isNull();
        config.file("a.ini");
        assertThat(wanted()).isEmpty();
        config.file("a.ini", "size = 3", "other = ${ref:b/unset}");
        assertThat(wanted()).isNull();
    }

    @Test
    void keepsTheTypeOfWhatABundleWroteButNotOfWhatAnOperatorSet() {
        config.file("a.ini", "size = 1")
                .assign(
                        "a",
                        TypedValues.encode("size", 2L),
                        new Assignment("port", List.of("80"), Assignment.TEXT, ""));
        assertThat(wanted()).isEqualTo(Map.of("size", 2L, "port", "80"));
    }

    @Test
    void leavesOutTheKeysThatConfigAdminSetsItself() {
        config.file("a.properties", "service.pid = b", "service.bundleLocation = here", "size = 1");
        assertThat(wanted()).containsOnlyKeys("size");
    }

    @Test
    void comparesValuesByContentAndType() {
        Object ints = ConfigPublisher.fingerprint(Map.of("k", new int[] {1, 2}));
        assertThat(ints)
                .isEqualTo(ConfigPublisher.fingerprint(Map.of("k", new int[] {1, 2})))
                .isNotEqualTo(ConfigPublisher.fingerprint(Map.of("k", new int[] {2, 1})))
                .isNotEqualTo(ConfigPublisher.fingerprint(Map.of("k", new long[] {1, 2})));
        assertThat(ConfigPublisher.fingerprint(Map.of())).isNotEqualTo(ConfigPublisher.fingerprint(null));
    }

    @ParameterizedTest
    @CsvSource({"a.b, , a.b", "pool~main, pool, pool~main", "a.pool.12-34, a.pool, a.pool~12-34"})
    void namesAFactorysConfigurationWithATilde(String pid, String factory, String name) {
        assertThat(ConfigPublisher.name(pid, factory)).isEqualTo(name);
    }
}
