package dev.graft.cipher;

import dev.graft.cipher.algorithms.Aes;
import dev.graft.cipher.algorithms.Aria;
import dev.graft.cipher.algorithms.Camellia;
import dev.graft.cipher.algorithms.Serpent;
import dev.graft.cipher.algorithms.Sm4;
import dev.graft.cipher.algorithms.Twofish;
import dev.graft.cipher.modes.Cbc;
import dev.graft.cipher.modes.CbcCts;
import dev.graft.cipher.modes.Cfb;
import dev.graft.cipher.modes.Ctr;
import dev.graft.cipher.modes.Eax;
import dev.graft.cipher.modes.Gcm;
import dev.graft.cipher.modes.Ofb;
import dev.graft.testkit.Harness;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.Random;
import java.util.regex.Pattern;
import java.util.stream.Stream;
import org.junit.jupiter.api.BeforeEach;
import org.junit.jupiter.api.io.TempDir;

/** Runs both commands, with all that ships, on files in a folder of their own. */
abstract class WithCiphers {
    static final String KEY = "2b7e151628aed2a6abf7158809cf4f3c";
    static final String IV = "000102030405060708090a0b0c0d0e0f";

    final Harness harness = Harness.of(
            new Encrypt(),
            new Decrypt(),
            new Aes(),
            new Camellia(),
            new Twofish(),
            new Serpent(),
            new Aria(),
            new Sm4(),
            new Gcm(),
            new Eax(),
            new Ctr(),
            new Cbc(),
            new CbcCts(),
            new Cfb(),
            new Ofb());

    @TempDir
    Path folder;

    Path in;
    Path out;

    @BeforeEach
    void nameFiles() {
        in = folder.resolve("in");
        out = folder.resolve("out");
    }

    /** Runs a command on the bytes, with flags that are separated by spaces. */
    byte[] run(String command, byte[] input, String flags) throws Exception {
        Files.write(in, input);
        Files.deleteIfExists(out);
        run(command, in, out, flags);
        return Files.readAllBytes(out);
    }

    Harness.Ran run(String command, Path from, Path to, String flags) throws Exception {
        return harness.run(
                command,
                Stream.concat(
                                Stream.of(from.toString(), to.toString()),
                                Pattern.compile(" ").splitAsStream(flags))
                        .toArray(String[]::new));
    }

    static byte[] bytes(int length) {
        byte[] bytes = new byte[length];
        new Random(length).nextBytes(bytes);
        return bytes;
    }

    static byte[] hex(String text) {
        return HexFormat.of().parseHex(text);
    }
}
