package dev.graft.cipher;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatThrownBy;

import dev.graft.api.CommandException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.Arrays;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;
import org.junit.jupiter.params.provider.ValueSource;

class SafetyTest extends WithCiphers {
    private static final String DEFAULTS = "--key " + KEY;

    @Test
    void takesANewNonceForEachFile() throws Exception {
        assertThat(run("encrypt", bytes(5), DEFAULTS))
                .startsWith(hex("4752414654010c"))
                .hasSize(5 + 35)
                .isNotEqualTo(run("encrypt", bytes(5), DEFAULTS));
    }

    @Test
    void warnsOnlyOfAGivenIv() throws Exception {
        Files.write(in, bytes(5));
        assertThat(run("encrypt", in, out, DEFAULTS).warnings()).isEmpty();
        assertThat(run("encrypt", in, out, DEFAULTS + " --iv " + IV).warnings())
                .singleElement()
                .asString()
                .contains("never encrypt other data");
    }

    @ParameterizedTest
    @ValueSource(strings = {"gcm", "eax"})
    void rejectsAFileThatIsCutOrChangedAnywhere(String mode) throws Exception {
        String flags = DEFAULTS + " --mode " + mode;
        byte[] sealed = run("encrypt", bytes(20), flags);
        for (int i = 0; i < sealed.length; i++) {
            byte[] changed = sealed.clone();
            changed[i] ^= 1;
            for (byte[] damaged : List.of(changed, Arrays.copyOf(sealed, i))) {
                assertThatThrownBy(() -> run("decrypt", damaged, flags)).isInstanceOf(CommandException.class);
                assertThat(folder.toFile().list()).containsExactly("in");
            }
        }
    }

    @Test
    void rejectsADefaultFileInAnotherMode() throws Exception {
        byte[] sealed = run("encrypt", bytes(20), DEFAULTS);
        assertThatThrownBy(() -> run("decrypt", sealed, DEFAULTS + " --mode ctr"))
                .hasMessageContaining("--mode");
    }

    @Test
    void keepsAnExistingOutputWhenTheKeyIsWrong() throws Exception {
        Files.write(in, run("encrypt", bytes(200_000), DEFAULTS));
        Files.writeString(out, "precious");
        assertThatThrownBy(() -> run("decrypt", in, out, "--key " + IV)).hasMessageContaining("is wrong");
        assertThat(out).hasContent("precious");
        assertThat(folder.toFile().list()).containsExactlyInAnyOrder("in", "out");
    }

    @Test
    void refusesToWriteOverItsInput() throws Exception {
        Files.writeString(in, "precious");
        for (Path same : List.of(in, Files.createSymbolicLink(out, in))) {
            assertThatThrownBy(() -> run("encrypt", in, same, DEFAULTS)).hasMessageContaining("same file");
        }
        assertThat(in).hasContent("precious");
    }

    @Test
    void explainsPathsThatCannotWork() throws Exception {
        assertThatThrownBy(() -> run("encrypt", in, out, DEFAULTS)).hasMessageContaining("no such file");
        Files.write(in, bytes(1));
        assertThatThrownBy(() -> run("encrypt", in, folder, DEFAULTS)).hasMessageContaining("not a regular file");
        assertThatThrownBy(() -> run("encrypt", in, out.resolve("x"), DEFAULTS)).hasMessageContaining("no folder");
    }

    @Test
    void leavesNothingWhenCancelled() throws Exception {
        Files.write(in, bytes(100));
        Thread.currentThread().interrupt();
        try {
            assertThatThrownBy(() -> run("encrypt", in, out, DEFAULTS)).hasMessageContaining("cancelled");
        } finally {
            Thread.interrupted();
        }
        assertThat(folder.toFile().list()).containsExactly("in");
    }

    @ParameterizedTest
    @CsvSource({
        "--key 2b7e15, 32 or 48 or 64",
        "--key 2b7e15zz, pairs of hexadecimal",
        "--key 2b7e151, pairs of hexadecimal",
        "--cipher sm4 --key " + KEY + KEY + ", must have 32 hex",
        "--mode ofb --iv 0011 --key " + KEY + ", must have 32 hex"
    })
    void rejectsBadOptionsWithoutShowingTheKey(String flags, String message) {
        assertThatThrownBy(() -> run("encrypt", in, out, flags))
                .isInstanceOf(IllegalArgumentException.class)
                .hasMessageContaining(message)
                .hasMessageNotContaining("2b7e15");
    }
}
