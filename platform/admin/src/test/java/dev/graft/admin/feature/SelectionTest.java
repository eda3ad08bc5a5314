package dev.graft.admin.feature;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import java.util.List;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SelectionTest implements Selection.Lookup {
    private final List<Definition> all = FeaturesXmlTest.read("""
            <features>
              <feature name="shop"><feature version="[1,2)">base</feature><feature dependency="true">spare</feature>
                <conditional><condition>audit</condition><condition>base/[1.5,2)</condition><feature>mail</feature></conditional>
              </feature>
              <feature name="mail"><conditional><condition>shop</condition></conditional></feature>
              <feature name="audit"><feature>ledger</feature></feature>
              <feature name="ledger"><feature>audit</feature></feature>
              <feature name="modern"><feature version="2.0.0">base</feature></feature>
              <feature name="base" version="1.5.0"/><feature name="base" version="2.0.0"/><feature name="spare"/>
            </features>
            """).features();

    @Override
    public Definition find(Definition.Reference wanted, Definition user) {
        return all.stream()
                .filter(one -> one.name().equals(wanted.name()) && wanted.admits(one.version()))
                .findFirst()
                .orElseThrow();
    }

    @Override
    public boolean wants(Definition user, String optional) {
        return false;
    }

    @Override
    public boolean holds(String condition) {
        return false;
    }

    private Set<String> select(String... names) {
        return new Selection(Stream.of(names).map(Definition.Reference::of).toList(), this)
                .chosen()
                .keySet();
    }

    @Test
    void putsEachFeatureAfterThoseThatItNeeds() {
        assertThat(select("shop")).containsExactly("base", "shop");
    }

    @Test
    void followsCyclesAndConditionsThatComeToHoldOneByOne() {
        assertThat(select("shop", "audit"))
                .containsExactly("base", "shop", "ledger", "audit", "mail", "shop#1", "mail#1");
    }

    @Test
    void refusesTwoVersionsOfAFeature() {
        assertThatThrownBy(() -> select("shop", "modern"))
                .hasMessageStartingWith("modern needs the feature base/2.0.0, and 1.5.0 is needed too");
    }

    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            [1,2) 1.0.0 true
            [1,2) 2.0.0 false
            (1,2] 1.0.0 false
            (1,2] 2.0.0 true
            [1.9,) 1.10 true
            1.5 1.5.0 true
            1.5 1.6.0 false
            0.0.0 7 true
            [1,2) 1.0-SNAPSHOT true
            """)
    void readsVersionRanges(String range, String version, boolean admitted) {
        assertThat(new Definition.Reference("a", range, false).admits(version)).isEqualTo(admitted);
    }
}
