package dev.graft.cipher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.CommandException;
import java.util.Set;
import java.util.stream.Stream;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.Arguments;
import org.junit.jupiter.params.provider.MethodSource;

class EveryCombinationTest extends WithCiphers {
    static Stream<Arguments> combinations() {
        return Stream.of("aes", "camellia", "twofish", "serpent", "aria", "sm4")
                .flatMap(cipher -> Stream.of("gcm", "eax", "ctr", "cbc", "cbc-cts", "cfb", "ofb")
                        .map(mode -> Arguments.of(cipher, mode)));
    }

    @ParameterizedTest
    @MethodSource("combinations")
    void decryptsWhatItEncrypted(String cipher, String mode) throws Exception {
        String flags = "--cipher " + cipher + " --mode " + mode + " --key " + KEY;
        for (int length : new int[] {0, 1, 15, 16, 17, 32, 65_536, 131_073}) {
            byte[] plain = bytes(length);
            if (mode.equals("cbc-cts") && length < 16) {
                assertThatThrownBy(() -> run("encrypt", plain, flags))
                        .isInstanceOf(CommandException.class)
                        .hasMessageContaining("at least one block");
            } else {
                assertThat(run("decrypt", run("encrypt", plain, flags), flags))
                        .as("%d bytes", length)
                        .isEqualTo(plain);
            }
        }
    }

    @ParameterizedTest
    @MethodSource("combinations")
    void noticesTamperingIfTheModeHasATag(String cipher, String mode) throws Exception {
        String flags = "--cipher " + cipher + " --mode " + mode + " --key " + KEY;
        byte[] sealed = run("encrypt", bytes(100), flags);
        sealed[30] ^= 1;
        if (Set.of("gcm", "eax").contains(mode)) {
            assertThatThrownBy(() -> run("decrypt", sealed, flags))
                    .isInstanceOf(CommandException.class)
                    .hasMessageContaining("damaged");
            assertThat(folder.toFile().list()).containsExactly("in");
        } else {
            assertThat(run("decrypt", sealed, flags)).isNotEqualTo(bytes(100));
        }
    }
}
