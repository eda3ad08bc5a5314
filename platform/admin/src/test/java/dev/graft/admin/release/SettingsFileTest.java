package dev.graft.admin.release;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import dev.graft.settings.layers.Source;
import java.nio.file.Path;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class SettingsFileTest {
    @ParameterizedTest
    @CsvSource(delimiter = '!', textBlock = """
            a.ini!data!data!; data|label = data|data = data!; data|label = data|data = NEW
            a.ini!in!a.csv!in = data.csv, x/a.csv, a.csv!in = data.csv, x/a.csv, NEW
            a.ini!in.a.csv!a.csv![in]|a.csv|b.csv![in]|NEW|b.csv
            a.yaml!x.in!/a b.csv!y: /a b.csv|x: {in: "/a b.csv"}!y: /a b.csv|x: {in: "NEW"}
            a.keys/in!in!a.csv!a.csv!NEW
            """)
    void replacesAPathOnlyInTheValueOfItsKey(String name, String key, String path, String before, String after) {
        assertThat(file(name, before).replacing(key, path, "NEW").map(SettingsFile::text))
                .contains(after.replace('|', '\n'));
    }

    @Test
    void findsNoPlaceForAPathThatIsWrittenWithEscapes() {
        assertThat(file("a.cfg", "# a b|in = a\\ b").replacing("in", "a b", "NEW"))
                .isEmpty();
    }

    private static SettingsFile file(String name, String lines) {
        Source source = Layout.source(Layout.CONFIG + name, "").orElseThrow();
        return new SettingsFile(source, lines.replace('|', '\n').getBytes(UTF_8), Path.of("/config"));
    }
}
