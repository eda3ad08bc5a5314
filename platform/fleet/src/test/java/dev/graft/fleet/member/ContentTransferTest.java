package dev.graft.fleet.member;

import static org.assertj.core.api.Assertions.assertThat;
import static org.assertj.core.api.Assertions.assertThatIOException;

import dev.graft.store.disk.Blobs;
import dev.graft.store.disk.Disk;
import dev.graft.store.disk.Sha256;
import dev.graft.store.disk.Storage;
import java.io.IOException;
import java.net.InetAddress;
import java.net.InetSocketAddress;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;

class ContentTransferTest {
    private static final String KEY = "12".repeat(32);

    @Test
    void handsContentOnlyToHoldersOfTheKeyAndNeverInTheClear(@TempDir Path folder) throws IOException {
        Path file = Files.writeString(folder.resolve("a.ini"), "password = the-literal-secret\n".repeat(10_001));
        String sha = Sha256.of(file);
        Blobs blobs = new Blobs(new Storage(Disk.LOCAL), folder, folder, Blobs.Spares.NONE);
        blobs.put(file, sha);
        Path copy = folder.resolve("copy");
        try (ContentTransfer holder = new ContentTransfer(
                        new InetSocketAddress(InetAddress.getLoopbackAddress(), 0), blobs, () -> KEY);
                Tap tap = new Tap(holder.port())) {
            assertThatIOException()
                    .isThrownBy(() -> ContentTransfer.fetch(tap.address(), "34".repeat(32), sha, copy))
                    .withMessage("it refuses the fleet's key");
            assertThatIOException()
                    .isThrownBy(() -> ContentTransfer.fetch(tap.address(), KEY, "00".repeat(32), copy))
                    .withMessage("it does not hold it");
            assertThat(copy).doesNotExist();

            ContentTransfer.fetch(tap.address(), KEY, sha, copy);
            assertThat(copy).hasSameBinaryContentAs(file);
            assertThat(String.join("", tap.passed))
                    .hasSizeGreaterThan((int) Files.size(file))
                    .doesNotContain("secret", new String(HexFormat.of().parseHex(sha), StandardCharsets.ISO_8859_1));
        }
    }
}
