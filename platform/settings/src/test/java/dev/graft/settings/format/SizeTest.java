package dev.graft.settings.format;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.EnumSource;

class SizeTest {
    private static byte[] file(Format format, int keysAndItems) {
        String text = format == Format.YAML
                ? "k:\n" + "- a\n".repeat(keysAndItems - 1)
                : format == Format.CONFIG
                        ? "k=\"\"\n".repeat(keysAndItems)
                        : format == Format.CFG_JSON
                                ? "{\"k\":[\n" + "1,\n".repeat(keysAndItems - 1)
                                : "k\n".repeat(keysAndItems);
        return text.getBytes(UTF_8);
    }

    @ParameterizedTest
    @EnumSource(Format.class)
    void refusesMoreThanAMillionKeysAndItems(Format format) {
        assertThatThrownBy(() -> format.parse(file(format, 1_000_001), Reading.FILE))
                .hasMessage("test, line 1000001: the file holds more than 1,000,000 keys and items;"
                        + " move bulk data to a file of its own and give its path");
    }
}
