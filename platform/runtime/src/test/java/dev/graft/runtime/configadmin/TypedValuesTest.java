package dev.graft.runtime.configadmin;

import static org.assertj.core.api.Assertions.assertThat;

import java.util.List;
import java.util.Objects;
import org.junit.jupiter.api.Test;

class TypedValuesTest {
    @Test
    void givesABundleBackTheTypeThatItWrote() {
        for (Object value : List.of(
                "a,b",
                'c',
                true,
                (byte) 1,
                (short) 2,
                3,
                4L,
                0.1f,
                0.2,
                new int[] {1, 2},
                new Long[] {3L},
                new String[0],
                new char[] {'x'},
                List.of(1.5, 2.5),
                List.of())) {
            assertThat(Objects.deepEquals(TypedValues.decode(TypedValues.encode("key", value)), value))
                    .as("%s", value)
                    .isTrue();
        }
    }
}
