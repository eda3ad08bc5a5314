package dev.graft.runtime.plan;

import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.store.revision.Jars;
import dev.graft.store.revision.Plugin;
import java.util.Map;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.osgi.framework.Constants;

class SwapTraitsTest {
    private static SwapTraits traits(Plugin plugin, Map<String, String> headers) {
        return SwapTraits.of(plugin, name -> headers.getOrDefault(name, ""));
    }

    @ParameterizedTest
    @CsvSource(delimiter = '|', textBlock = """
            ''      | a                      | dev.graft.api                           | false
            ''      | a                      | org.slf4j,dev.graft.api;version=1,x.y   | false
            ''      | a;singleton:=false     | dev.graft.api                           | false
            ''      | a;singleton:=true      | dev.graft.api                           | true
            ''      | a; singleton := "true" | dev.graft.api                           | true
            ''      | a                      | ''                                      | true
            ''      | a                      | dev.graft.api.extra,my.dev.graft.api    | true
            overlap | a;singleton:=true      | org.osgi.framework                      | false
            restart | a                      | dev.graft.api                           | true
            """)
    void restartsWhatWasNotWrittenForGraftUnlessItSaysOtherwise(
            String swap, String name, String imports, boolean restarts) {
        Map<String, String> headers =
                Map.of(Jars.SWAP, swap, Constants.BUNDLE_SYMBOLICNAME, name, Constants.IMPORT_PACKAGE, imports);
        assertThat(traits(Scenario.plugin("a", 1), headers)).isEqualTo(new SwapTraits("", restarts));
    }

    @Test
    void neverRestartsALibrary() {
        assertThat(traits(Scenario.library("a", 1), Map.of(Jars.SWAP, "restart")))
                .isEqualTo(SwapTraits.NONE);
    }

    @Test
    void readsAFragmentsHostWithoutItsAttributes() {
        Map<String, String> headers = Map.of(Constants.FRAGMENT_HOST, "report ;bundle-version=\"[1,2)\"");
        assertThat(traits(Scenario.library("a", 1), headers).host()).isEqualTo("report");
    }
}
