package dev.graft.admin.fetch;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class MavenSourceTest {
    @ParameterizedTest
    @CsvSource(delimiter = ' ', textBlock = """
            mvn:g:a:1 g:a:1
            mvn:g/a/1 g:a:1
            mvn:g:a:jar:linux:1 g:a:jar:linux:1
            mvn:g/a/1//linux g:a:jar:linux:1
            mvn:g/a/1/xml/features g:a:xml:features:1
            mvn:g/a/1/bundle g:a:1
            mvn:g/a/[1,2) g:a:[1,2)
            mvn:g/a g:a:[0,)
            mvn:g/a/LATEST/cfg g:a:cfg:[0,)
            mvn:https://repository.example/maven!g/a/1 g:a:1
            """)
    void readsBothSpellings(String source, String coordinates) {
        assertThat(MavenSource.coordinates(source)).isEqualTo(coordinates);
    }

    @ParameterizedTest
    @ValueSource(
            strings = {"mvn:", "mvn:g:a", "mvn:g:a:pom:1", "mvn:g/a/1/xml", "mvn:https://me:hush@repository.example!g"})
    void refusesWhatIsNoJar(String source) {
        assertThatThrownBy(() -> MavenSource.jar(source))
                .hasMessageContaining("must have the form")
                .hasMessageNotContaining("hush");
    }
}
