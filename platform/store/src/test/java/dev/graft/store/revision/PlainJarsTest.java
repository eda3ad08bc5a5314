package dev.graft.store.revision;

import static org.assertj.core.api.Assertions.assertThat;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class PlainJarsTest {
    @ParameterizedTest
    @CsvSource({
        "1,1.0.0",
        "2.1,2.1.0",
        "33.4.8-jre,33.4.8.jre",
        "1.2.3.4.Final,1.2.3.4_Final",
        "1.0-SNAPSHOT,1.0.0.SNAPSHOT",
        "r09,0.0.0"
    })
    void readsAMavenVersionAsAnOsgiOne(String maven, String osgi) {
        assertThat(PlainJars.version(maven)).hasToString(osgi);
    }
}
