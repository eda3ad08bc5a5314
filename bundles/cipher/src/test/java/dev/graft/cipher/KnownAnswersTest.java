package dev.graft.cipher;

import static java.nio.charset.StandardCharsets.US_ASCII;
import static org.assertj.core.api.Assertions.assertThat;
import static org.junit.jupiter.api.Assumptions.abort;
import static org.junit.jupiter.api.Assumptions.assumeTrue;

import java.io.IOException;
import java.util.Arrays;
import java.util.HexFormat;
import java.util.List;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.params.ParameterizedTest;
import org.junit.jupiter.params.provider.CsvSource;

class KnownAnswersTest extends WithCiphers {
    private static final byte[] SP_800_38A = hex("6bc1bee22e409f96e93d7e117393172aae2d8a571e03ac9c9eb76fac45af8e51"
            + "30c81c46a35ce411e5fbc1191a0a52eff69f2445df4f9b17ad2b417be66c3710");

    @ParameterizedTest
    @CsvSource({
        "cbc, " + IV + ", 7649abac8119b246cee98e9b12e9197d5086cb9b507219ee95db113a917678b2"
                + "73bed6b8e3c1743b7116e69e222295163ff1caa1681fac09120eca307586e1a7",
        "cfb, " + IV + ", 3b3fd92eb72dad20333449f8e83cfb4ac8a64537a0b3a93fcde3cdad9f1ce58b"
                + "26751f67a3cbb140b1808cf187a4f4dfc04b05357c5d1c0eeac4c66f9ff7f2e6",
        "ofb, " + IV + ", 3b3fd92eb72dad20333449f8e83cfb4a7789508d16918f03f53c52dac54ed825"
                + "9740051e9c5fecf64344f7a82260edcc304c6528f659c77866a510d9c1d6ae5e",
        "ctr, f0f1f2f3f4f5f6f7f8f9fafbfcfdfeff, 874d6191b620e3261bef6864990db6ce9806f66b7970fdff8617187bb9fffdff"
                + "5ae4df3edbd5d35e5b4f09020db03eab1e031dda2fbe03d1792170a0f3009cee"
    })
    void matchesNistSp80038a(String mode, String iv, String expected) throws Exception {
        // The vectors have no padding, which CBC adds as one more block.
        assertThat(run("encrypt", SP_800_38A, "--mode " + mode + " --key " + KEY + " --iv " + iv))
                .startsWith(hex(expected))
                .hasSize(mode.equals("cbc") ? 80 : 64);
    }

    @Test
    void matchesTestCase15OfTheGcmSpecification() throws Exception {
        String flags = "--key " + "feffe9928665731c6d6a8f9467308308".repeat(2) + " --iv cafebabefacedbaddecaf888";
        byte[] plain = hex("d9313225f88406e5a55909c5aff5269a86a7a9531534f7da2e4c303d8a318a72"
                + "1c3c0c95956809532fcf0e2449a6b525b16aedf5aa0de657ba637b391aafd255");
        byte[] sealed = hex("522dc1f099567d07f47f37a32a84427d643a8cdcbfe5c0c97598a2bd2555d1aa"
                + "8cb08e48590dbb3da7b08b1056828838c5f61e6393ba7a0abcc9f662898015ad"
                + "b094dac5d93471bdec1a502270e3cc6c");
        assertThat(run("encrypt", plain, flags)).isEqualTo(sealed);
        assertThat(run("decrypt", sealed, flags)).isEqualTo(plain);
    }

    @ParameterizedTest
    @CsvSource({
        "17, c6353568f2bf8cb4d8a580362da7ff7f97",
        "32, 39312523a78662d5be7fcbcc98ebf5a897687268d6ecccc0c07b25e25ecfe584"
    })
    void stealsCiphertextAsInRfc3962(int length, String expected) throws Exception {
        byte[] plain = Arrays.copyOf("I would like the General Gau's Chicken".getBytes(US_ASCII), length);
        assertThat(run(
                        "encrypt",
                        plain,
                        "--mode cbc-cts --key 636869636b656e207465726979616b69 --iv " + "00".repeat(16)))
                .isEqualTo(hex(expected));
    }

    /** Users keep such files for ever, so this vector must never change. It was made with another library. */
    @Test
    void readsVersion1OfTheFileFormat() throws Exception {
        byte[] file = hex("4752414654" + "01" + "0c" + "a0a1a2a3a4a5a6a7a8a9aaab" + "ae7d10412ae722f81004e1a72670"
                + "2db4cdf34803c333448429c84d9a527c");
        assertThat(run("decrypt", file, "--key " + IV + "101112131415161718191a1b1c1d1e1f"))
                .asString(US_ASCII)
                .isEqualTo("Hello, Graft!\n");
    }

    @ParameterizedTest
    @CsvSource({
        "aes, aes-128, 16",
        "aes, aes-192, 24",
        "aes, aes-256, 32",
        "camellia, camellia-256, 32",
        "aria, aria-192, 24",
        "sm4, sm4, 16"
    })
    void matchesOpensslByteForByte(String cipher, String theirName, int keyLength) throws Exception {
        String key = HexFormat.of().formatHex(bytes(keyLength));
        // This counter carries through all its bytes.
        String iv = "ff".repeat(15) + "fe";
        for (String mode : List.of("cbc", "ctr", "cfb", "ofb")) {
            for (int length : new int[] {0, 16, 70_001}) {
                String flags = "--cipher " + cipher + " --mode " + mode + " --key " + key + " --iv " + iv;
                byte[] ours = run("encrypt", bytes(length), flags);
                assertThat(ours).as("%s, %d bytes", mode, length).isEqualTo(openssl(theirName + "-" + mode, key, iv));
                assertThat(run("decrypt", ours, flags)).isEqualTo(bytes(length));
            }
        }
    }

    private byte[] openssl(String name, String key, String iv) throws Exception {
        Process process;
        try {
            process = new ProcessBuilder("openssl", "enc", "-" + name, "-K", key, "-iv", iv, "-in", in.toString())
                    .start();
        } catch (IOException e) {
            return abort("openssl is absent");
        }
        byte[] output = process.getInputStream().readAllBytes();
        assumeTrue(process.waitFor() == 0, "this openssl lacks " + name);
        return output;
    }
}
